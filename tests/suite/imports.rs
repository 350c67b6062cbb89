//! The source keeps its layout: imports go to the owning module, down the layers, and in no circle.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

/// A path such as `crate::geometry::Point`, or for a module the part of it after `crate`.
type Segments = Vec<String>;

/// The modules of a crate, each of which is a file.
struct Crate(BTreeMap<Segments, Module>);

struct Module {
    file: PathBuf,
    /// Every path into the crate that it mentions, from the crate's root.
    mentions: Vec<Segments>,
    /// The paths in its `use` items, which other files may reach through it.
    uses: Vec<Segments>,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

impl Crate {
    fn library() -> Self {
        Self::read("src/lib.rs")
    }

    fn read(root_file: &str) -> Self {
        let mut modules = Self(BTreeMap::new());
        modules.add(Vec::new(), root().join(root_file));
        modules
    }

    /// Adds the module `name` and those that it declares. Unit tests are left out.
    fn add(&mut self, name: Segments, file: PathBuf) {
        let tokens = tokens(&fs::read_to_string(&file).unwrap());
        let children: Vec<&String> = tokens
            .windows(3)
            .filter(|words| words[0] == "mod" && words[1] != "tests" && words[2] == ";")
            .map(|words| &words[1])
            .collect();
        let folder = match file.file_stem().unwrap().to_str() {
            Some("lib" | "main" | "mod") => file.parent().unwrap().to_owned(),
            _ => file.with_extension(""),
        };
        for &child in &children {
            let places =
                [format!("{child}.rs"), format!("{child}/mod.rs")].map(|end| folder.join(end));
            let place = places.into_iter().find(|place| place.exists()).unwrap();
            self.add([name.clone(), vec![child.clone()]].concat(), place);
        }

        let mut mentions = Vec::new();
        let mut uses = Vec::new();
        // Where a file has an inline module, all that `super` names there is the file itself.
        let inline = tokens
            .windows(3)
            .position(|words| words[0] == "mod" && words[2] == "{");
        for at in 1..tokens.len() - 1 {
            let mut scope = name.clone();
            if tokens[at] == "super" && inline.is_some_and(|begin| at > begin) {
                scope.push("inline".into());
            }
            let is_ours = ["crate", "super", "self"].contains(&tokens[at].as_str())
                || children.contains(&&tokens[at]);
            // A visibility, as in `pub(in crate::mapf)`, imports nothing.
            if is_ours
                && !tokens[..at].ends_with(&["(".into(), "in".into()])
                && tokens[at - 1] != "::"
                && tokens[at + 1] == "::"
            {
                let paths = parse_tree(&mut &tokens[at..]);
                let paths = paths.into_iter().map(|path| absolute(&scope, path));
                mentions.extend(paths.clone());
                if tokens[at - 1] == "use" {
                    uses.extend(paths);
                }
            }
        }
        self.0.insert(
            name,
            Module {
                file,
                mentions,
                uses,
            },
        );
    }

    /// The module that defines what `path` names, past any re-exports.
    fn owner<'a>(&'a self, path: &'a [String]) -> &'a [String] {
        let mut prefixes = (0..=path.len()).rev();
        let depth = prefixes
            .find(|&depth| self.0.contains_key(&path[..depth]))
            .unwrap();
        let (module, rest) = path.split_at(depth);
        let mut uses = self.0[module].uses.iter();
        match uses.find(|used| used.last() == rest.first() && !path.starts_with(used)) {
            Some(original) => self.owner(original),
            None => module,
        }
    }

    /// A shortest chain of imports from the module `from` to the module `to`, without the first.
    fn chain<'a>(&'a self, from: &'a [String], to: &[String]) -> Option<Vec<&'a [String]>> {
        let mut seen = BTreeSet::new();
        let mut open = VecDeque::from([(from, Vec::new())]);
        while let Some((module, chain)) = open.pop_front() {
            for path in &self.0[module].mentions {
                let owner = self.owner(path);
                if owner != module && seen.insert(owner) {
                    let longer = [&chain[..], &[owner]].concat();
                    if owner == to {
                        return Some(longer);
                    }
                    open.push_back((owner, longer));
                }
            }
        }
        None
    }

    /// The shortest circle of imports through each file that lies on one.
    fn circles(&self) -> BTreeSet<String> {
        let mut circles = BTreeSet::new();
        for mut circle in self.0.keys().filter_map(|name| self.chain(name, name)) {
            // The same circle reads the same, whichever of its files it was found from.
            let first = (0..circle.len())
                .min_by_key(|&index| circle[index])
                .unwrap();
            circle.rotate_left(first);
            let files: Vec<String> = circle
                .iter()
                .map(|name| self.0[*name].to_string())
                .collect();
            circles.insert(files.join(" → "));
        }
        circles
    }
}

impl std::fmt::Display for Module {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.file.strip_prefix(root()).unwrap().display().fmt(f)
    }
}

/// The words, `::` and other single marks of a file, without its comments and unit tests.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    // The mark in front lets every path have a token before it.
    let mut tokens = vec![";".to_owned()];
    for line in code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"))
    {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = if is_word(first) {
                rest.find(|c| !is_word(c)).unwrap_or(rest.len())
            } else if rest.starts_with("::") {
                2
            } else {
                first.len_utf8()
            };
            tokens.push(rest[..length].to_owned());
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Takes a path such as `a::{b, c::D}` off the front of `tokens`, and returns its leaves.
fn parse_tree(tokens: &mut &[String]) -> Vec<Segments> {
    let head = tokens.split_off_first().unwrap();
    let mut leaves = Vec::new();
    if head == "{" {
        while tokens[0] != "}" {
            leaves.extend(parse_tree(tokens));
            // This skips an `as NAME`, and then the comma.
            *tokens = &tokens[tokens.iter().position(|t| t == "," || t == "}").unwrap()..];
            if tokens[0] == "," {
                tokens.split_off_first();
            }
        }
        tokens.split_off_first();
    } else if tokens[0] == "::" {
        tokens.split_off_first();
        leaves = parse_tree(tokens);
        for leaf in &mut leaves {
            leaf.insert(0, head.clone());
        }
    } else {
        leaves.push(vec![head.clone()]);
    }
    leaves
}

/// The `path` that is written in `module`, as seen from the crate's root.
fn absolute(module: &[String], path: Segments) -> Segments {
    let mut result = module.to_vec();
    for segment in path {
        match segment.as_str() {
            "crate" => result.clear(),
            "super" => drop(result.pop()),
            "self" => {}
            _ => result.push(segment),
        }
    }
    result
}

#[test]
fn imports_are_followed_to_the_file_that_defines_them() {
    let library = Crate::library();
    let path = |text: &str| text.split("::").map(String::from).collect::<Segments>();
    assert_eq!(library.owner(&path("Point::new")), path("geometry::point"));
    let [verifier, arithmetic] = ["verify", "geometry::exact"].map(path);
    assert!(library.chain(&verifier, &arithmetic).is_some());
    assert!(library.chain(&arithmetic, &verifier).is_none());
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut circles = Crate::library().circles();
    circles.extend(Crate::read("src/bin/discplan/main.rs").circles());
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn no_file_imports_through_the_crate_root() {
    let library = Crate::library();
    let offenders: Vec<String> = library
        .0
        .values()
        .filter(|module| {
            let mut paths = module.mentions.iter();
            paths.any(|path| !library.0.contains_key(&path[..1]))
        })
        .map(Module::to_string)
        .collect();
    assert!(offenders.is_empty(), "{offenders:#?}");
}

#[test]
fn modules_import_only_from_rows_above_their_own() {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows: Vec<&str> = page
        .lines()
        .skip_while(|line| !line.starts_with("| module"))
        .map_while(|line| line.strip_prefix('|')?.split('|').next())
        .collect();
    let row_of = |module: &str| {
        let row = rows
            .iter()
            .position(|row| row.contains(&format!("`{module}`")));
        row.unwrap_or_else(|| panic!("{module} is not in the table"))
    };
    let library = Crate::library();
    for (name, module) in library.0.iter().filter(|(name, _)| !name.is_empty()) {
        for path in &module.mentions {
            let home = &library.owner(path)[0];
            let is_allowed = *home == name[0] || row_of(home) < row_of(&name[0]);
            assert!(is_allowed, "{module} imports {}", path.join("::"));
        }
    }
}
