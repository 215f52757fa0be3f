//! Which file of a crate uses which other, read from the paths in its source.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The names that lead to a module or an item. The crate's root is the empty path.
pub type Names = Vec<String>;

/// The source of each module that has a file.
pub type Sources = BTreeMap<Names, String>;

/// A path as it is written, with the name that a `use` gives it.
struct Written {
    names: Names,
    imported_as: Option<String>,
}

pub fn sources(folder: &Path) -> Sources {
    let mut all = Sources::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if path.is_dir() {
            for (inside, source) in sources(&path) {
                all.insert([vec![stem.clone()], inside].concat(), source);
            }
        } else if path.extension().unwrap() == "rs" {
            let root = if folder.join("lib.rs").exists() {
                "lib"
            } else {
                "main"
            };
            let is_the_folders = stem == root || stem == "mod";
            let module = if is_the_folders { vec![] } else { vec![stem] };
            all.insert(module, std::fs::read_to_string(&path).unwrap());
        }
    }
    all
}

/// Each pair of a module and another that defines something which it names. Re-exports are followed
/// to their source, and unit tests are left out.
pub fn imports(sources: &Sources) -> BTreeSet<(Names, Names)> {
    let mut paths = BTreeMap::new();
    for (module, source) in sources {
        let code = source.split("#[cfg(test)]\nmod ").next().unwrap();
        paths.insert(
            module.clone(),
            written_in(code.parse().unwrap(), &[], false),
        );
    }
    let mut pairs = BTreeSet::new();
    for (module, written) in &paths {
        for path in written {
            let source = definition(&paths, module, &path.names, 0);
            if source != *module {
                pairs.insert((module.clone(), source));
            }
        }
    }
    pairs
}

/// A chain of re-exports is followed this far. A longer one is a name that two namespaces share.
const LONGEST_CHAIN: usize = 40;

/// The module that defines what `names` means in `module`. A name from elsewhere leads nowhere, so
/// it gives `module` itself.
fn definition(
    paths: &BTreeMap<Names, Vec<Written>>,
    module: &Names,
    names: &[String],
    steps: usize,
) -> Names {
    let Some((first, rest)) = names.split_first().filter(|_| steps < LONGEST_CHAIN) else {
        return module.clone();
    };
    let child = [&module[..], &names[..1]].concat();
    let import = paths[module]
        .iter()
        .find(|path| path.imported_as.as_ref() == Some(first) && path.names[0] != *first);
    match (first.as_str(), import) {
        ("crate", _) => definition(paths, &vec![], rest, steps + 1),
        ("super", _) => definition(
            paths,
            &module[..module.len().saturating_sub(1)].to_vec(),
            rest,
            steps + 1,
        ),
        ("self", _) => definition(paths, module, rest, steps + 1),
        _ if paths.contains_key(&child) => definition(paths, &child, rest, steps + 1),
        (_, Some(import)) => definition(paths, module, &[&import.names, rest].concat(), steps + 1),
        _ => module.clone(),
    }
}

/// Every path among `tokens`, with `prefix` before it. A list in braces is spread out.
fn written_in(tokens: TokenStream, prefix: &[String], mut is_use: bool) -> Vec<Written> {
    let mut found = Vec::new();
    let mut names = prefix.to_vec();
    let mut colons = 0;
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(word) if word == "use" => is_use = true,
            TokenTree::Ident(word) => {
                if colons != 2 {
                    names = prefix.to_vec();
                }
                names.push(word.to_string());
                let next = tokens.peek().map(TokenTree::to_string).unwrap_or_default();
                if next != ":" && names.len() > 1 {
                    names.retain(|name| name != "self");
                    let alias =
                        (is_use && next == "as").then(|| tokens.nth(1).unwrap().to_string());
                    found.push(Written {
                        imported_as: alias.or(names.last().cloned()).filter(|_| is_use),
                        names: names.clone(),
                    });
                }
            }
            TokenTree::Group(group) if is_use && group.delimiter() == Delimiter::Brace => {
                let before = if colons == 2 { &names } else { prefix };
                found.extend(written_in(group.stream(), before, true));
            }
            TokenTree::Group(group) => found.extend(written_in(group.stream(), &[], false)),
            TokenTree::Punct(mark) if mark.as_char() == ';' => is_use = false,
            _ => {}
        }
        colons = 0;
    }
    found
}
