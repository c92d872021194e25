//! Follows each name, through any re-exports, to the module that defines it.

use crate::graph::Graph;
use crate::module::{Module, Names, read_crate};
use std::collections::BTreeMap;
use std::path::Path;

/// Far more re-exports than any name goes through. It ends a search among globs of each other.
const MOST_HOPS: usize = 8;

/// Who imports whom in one crate.
pub(crate) struct Imports {
    pub(crate) files: Graph,
    /// Between the top-level modules.
    pub(crate) modules: Graph,
}

impl Imports {
    pub(crate) fn of(root: &Path) -> Self {
        let tree = Tree(read_crate(root));
        let file = |at: &Names| {
            let file = tree.0[at].file.strip_prefix(root.parent().unwrap()).unwrap();
            file.to_string_lossy().replace('\\', "/")
        };
        let mut imports = Self { files: Graph::default(), modules: Graph::default() };
        for from in tree.0.keys() {
            for (to, name) in tree.imported_by(from) {
                if let (Some(importer), Some(imported)) = (from.first(), to.first()) {
                    imports.modules.add(importer, imported, &format!("{name}, in {}", file(from)));
                }
                imports.files.add(&file(from), &file(&to), &name);
            }
        }
        imports
    }
}

enum Target {
    Module(Names),
    /// An item, with the module that defines it.
    Item(Names, String),
}

struct Tree(BTreeMap<Names, Module>);

impl Tree {
    /// The crate's own items and methods that a module needs, each with the module that has it.
    fn imported_by(&self, from: &Names) -> Vec<(Names, String)> {
        let module = &self.0[from];
        let uses = module.uses.iter().map(|it| (&it.path, it.is_exported));
        let mut found = Vec::new();
        for (path, is_exported) in uses.chain(module.mentions.iter().map(|path| (path, false))) {
            if let Some(Target::Item(home, name)) = self.resolve(from, path, MOST_HOPS)
                && !(is_exported && home.starts_with(from))
            {
                found.push((home, name));
            }
        }
        // A call into an `impl` block in another file needs no `use`.
        for call @ (owner, method) in &module.calls {
            let owner_in = |at| match self.look_up(at, owner, MOST_HOPS) {
                Some(Target::Item(home, _)) => Some(home),
                _ => None,
            };
            let homes = self.0.iter().filter(|(_, other)| other.methods.contains(call));
            for (home, _) in homes.filter(|(home, _)| owner_in(home) == owner_in(from)) {
                found.push((home.clone(), format!("{owner}::{method}")));
            }
        }
        found
    }

    /// `None` for a local name, or one from another crate.
    fn resolve(&self, from: &Names, path: &[String], hops: usize) -> Option<Target> {
        let mut at = from.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => at.clear(),
                "self" => {}
                "super" => at.truncate(at.len().checked_sub(1)?),
                // A module and a function may share a name, and only the module has members.
                _ if index + 1 < path.len() && self.0.contains_key(&child) => at = child,
                _ => match self.look_up(&at, name, hops) {
                    Some(Target::Module(module)) => at = module,
                    None if self.0.contains_key(&child) => at = child,
                    other => return other,
                },
            }
        }
        Some(Target::Module(at))
    }

    fn look_up(&self, at: &Names, name: &str, hops: usize) -> Option<Target> {
        let (module, hops) = (&self.0[at], hops.checked_sub(1)?);
        if module.defines.iter().any(|defined| defined == name) {
            return Some(Target::Item(at.clone(), name.to_owned()));
        }
        if let Some(named) = module.uses.iter().find(|it| it.name.as_deref() == Some(name)) {
            return self.resolve(at, &named.path, hops);
        }
        let mut globs = module.uses.iter().filter(|it| it.name.is_none());
        globs.find_map(|glob| match self.resolve(at, &glob.path, hops)? {
            Target::Module(source) => self.look_up(&source, name, hops),
            Target::Item(..) => None,
        })
    }
}
