// Exceptions through destructors and containers, and some of libstdc++.

#include <algorithm>
#include <iostream>
#include <map>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <vector>

struct Noisy {
    int depth;
    ~Noisy() { std::cout << "left " << depth << '\n'; }
};

namespace deep {
[[gnu::noipa]] int descend(int depth, double weight) {
    Noisy noisy{depth};
    if (depth == 0)
        throw std::runtime_error("the bottom");
    return descend(depth - 1, weight / 3) + 1;
}
}

int main() {
    volatile double kept = 1.5;
    double doubled = 2 * kept;
    try {
        deep::descend(3, doubled);
    } catch (const std::exception &error) {
        std::cout << error.what() << ' ' << doubled << '\n';
    }
    try {
        std::vector<int>(2).at(5);
    } catch (const std::out_of_range &) {
        std::cout << "out of range\n";
    }

    std::map<std::string, int> counts;
    std::istringstream words("to be or not to be");
    for (std::string word; words >> word;)
        counts[word]++;
    for (auto [word, count] : counts)
        std::cout << word << ' ' << *std::make_shared<int>(count) << '\n';
}
