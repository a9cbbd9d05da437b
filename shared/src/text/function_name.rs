//! The names of C++ functions, which can be hundreds of characters long.

/// The name of a function with nothing that stands in brackets: no parameters, no template's arguments, and no tags.
///
/// ```
/// use tandem_shared::text::plain_name;
///
/// assert_eq!(plain_name("Tree<pair<int, int> >::insert[abi:cxx11](int) const"), "Tree::insert");
/// assert_eq!(plain_name("(anonymous namespace)::Key<int>::operator<(Key<int>)"), "Key::operator<");
/// ```
pub fn plain_name(name: &str) -> String {
    let name = name.replace("(anonymous namespace)::", "");
    let mut plain = String::new();
    let mut depth = 0_usize;
    for character in name.chars() {
        match character {
            _ if depth == 0 && goes_on_an_operator(&plain, character) => plain.push(character),
            '<' | '(' | '[' => depth += 1,
            '>' | ')' | ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 => plain.push(character),
            _ => {}
        }
    }
    plain.trim_end().trim_end_matches(" const").to_owned()
}

/// Whether `character` is part of the sign of an operator whose name ends `so_far`.
fn goes_on_an_operator(so_far: &str, character: char) -> bool {
    const BRACKET_SIGNS: [&str; 8] = ["<", "<<", ">", ">>", "->", "<=>", "()", "[]"];
    let Some((_, sign)) = so_far.rsplit_once("operator") else { return false };
    BRACKET_SIGNS.iter().any(|known| known.strip_prefix(sign).is_some_and(|rest| rest.starts_with(character)))
}
