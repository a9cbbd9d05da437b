//! Short names for files.

use std::path::is_separator;

/// `paths` without the folders that all of them are in.
pub(super) fn without_common_folders(paths: &[String]) -> Vec<&str> {
    let paths: Vec<&str> = paths.iter().map(|path| path.trim_end_matches(is_separator)).collect();
    let common = common_folder(&paths);
    paths.iter().map(|path| &path[common.len()..]).collect()
}

/// The deepest folder that holds all of `paths`, with its last separator.
fn common_folder<'a>(paths: &[&'a str]) -> &'a str {
    let Some(first) = paths.first() else {
        return "";
    };
    for (separator, _) in first.rmatch_indices(is_separator) {
        let folder = &first[..=separator];
        if paths.iter().all(|path| path.starts_with(folder)) {
            return folder;
        }
    }
    ""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_folders_are_dropped() {
        let paths = ["cases/sort/quick/", "cases/sorted/merge"].map(String::from);
        assert_eq!(without_common_folders(&paths), ["sort/quick", "sorted/merge"]);
    }
}
