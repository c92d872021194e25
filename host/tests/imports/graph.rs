//! Imports as a directed graph, and the edges that point the wrong way.

use std::collections::{BTreeMap, BTreeSet};

/// For each importer, what it imports from, and one name that it takes from there.
#[derive(Default)]
pub(crate) struct Graph(BTreeMap<String, BTreeMap<String, String>>);

impl Graph {
    pub(crate) fn add(&mut self, from: &str, to: &str, name: &str) {
        if from != to {
            let imports = self.0.entry(from.to_owned()).or_default();
            imports.entry(to.to_owned()).or_insert_with(|| name.to_owned());
        }
    }

    /// Every import that is part of a cycle.
    pub(crate) fn cycles(&self) -> Vec<String> {
        self.imports_where(|from, to| self.reach(to).contains(from))
    }

    /// Every import by which one of `order` depends, at any remove, on a later one.
    pub(crate) fn against(&self, order: &[&str]) -> Vec<String> {
        self.imports_where(|from, to| {
            let mut later = order.iter().skip_while(|&&name| name != from).skip(1);
            later.any(|name| self.reach(to).contains(name))
        })
    }

    fn imports_where(&self, is_wanted: impl Fn(&str, &str) -> bool) -> Vec<String> {
        let all = self.0.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        all.filter(|(from, (to, _))| is_wanted(from, to))
            .map(|(from, (to, name))| format!("{from} -> {to} ({name})"))
            .collect()
    }

    /// `start`, and all that it depends on.
    fn reach<'a>(&'a self, start: &'a str) -> BTreeSet<&'a str> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(self.0.get(next).into_iter().flatten().map(|(to, _)| to.as_str()));
            }
        }
        reached
    }
}
