//! The manual tells the truth: its commands run, its links lead somewhere, and imports follow its table.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files_under(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}

fn pages() -> Vec<(PathBuf, String)> {
    let files = files_under(&root().join("docs"))
        .into_iter()
        .filter(|file| file.extension().is_some_and(|end| end == "md"));
    files
        .chain([root().join("README.md")])
        .map(|file| (file.clone(), fs::read_to_string(file).unwrap()))
        .collect()
}

#[test]
fn every_command_in_a_shell_block_succeeds() {
    let mut count = 0;
    for (page, text) in pages() {
        let folder = tempfile::tempdir().unwrap();
        for file in ["data", "tests/samples"]
            .into_iter()
            .flat_map(|part| files_under(&root().join(part)))
        {
            let copy = folder.path().join(file.strip_prefix(root()).unwrap());
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(file, copy).unwrap();
        }
        let lines = text
            .split("```sh\n")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines());
        for arguments in lines.filter_map(|line| {
            line.strip_prefix("discplan ")
                .or(line.strip_prefix("cargo run --release -- "))
        }) {
            let words = arguments.split_whitespace().take_while(|word| *word != "#");
            let output = Command::new(env!("CARGO_BIN_EXE_discplan"))
                .args(words)
                .current_dir(&folder)
                .output()
                .unwrap();
            assert!(
                output.status.success(),
                "{}: discplan {arguments}\n{}",
                page.display(),
                String::from_utf8_lossy(&output.stderr)
            );
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn every_link_to_a_file_leads_to_one() {
    for (page, text) in pages() {
        for target in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                target.contains("://") || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn modules_import_only_from_rows_above_their_own() {
    let text = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = text
        .lines()
        .skip_while(|line| !line.starts_with("| module"))
        .take_while(|line| line.starts_with('|'));
    let rows: Vec<Vec<&str>> = table
        .skip(2)
        .map(|row| {
            row.split('|')
                .nth(1)
                .unwrap()
                .split('`')
                .skip(1)
                .step_by(2)
                .collect()
        })
        .collect();
    let row_of = |module: &str| rows.iter().position(|row| row.contains(&module));
    let lib = fs::read_to_string(root().join("src/lib.rs")).unwrap();
    let words = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_')
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let exports: Vec<Vec<String>> = lib
        .lines()
        .filter_map(|line| line.strip_prefix("pub use "))
        .map(words)
        .collect();

    for file in files_under(&root().join("src"))
        .into_iter()
        .filter(|file| file.extension().is_some_and(|end| end == "rs"))
    {
        let module = file
            .strip_prefix(root().join("src"))
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        // The binary is a crate of its own, which sees only the public interface.
        if module == "lib" || module == "bin" || file.ends_with("tests.rs") {
            continue;
        }
        let own_row = row_of(module).unwrap_or_else(|| panic!("{module} is not in the table"));
        let source = fs::read_to_string(&file).unwrap();
        let code: String = source
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        for path in code.split("crate::").skip(1) {
            let list = path
                .strip_prefix('{')
                .map_or(words(path)[..1].join(""), |list| {
                    list.split('}').next().unwrap().to_owned()
                });
            for name in list
                .split(',')
                .map(|item| words(item.trim()).remove(0))
                .filter(|name| !name.is_empty())
            {
                let home = exports
                    .iter()
                    .find(|export| export.contains(&name))
                    .map_or(&name, |export| &export[0]);
                assert!(
                    home == module || row_of(home).is_some_and(|row| row < own_row),
                    "{} imports {name}",
                    file.display()
                );
            }
        }
    }
}
