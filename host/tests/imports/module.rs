//! What each module of a crate defines and mentions, read from its source without its test code.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, ImplItem, Item, Type, UseTree, Visibility};

/// The segments of a path, such as `["super", "floor", "Survey"]`.
pub(crate) type Names = Vec<String>;

/// A type and one of its methods.
pub(crate) type Method = (String, String);

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) file: PathBuf,
    pub(crate) defines: Vec<String>,
    pub(crate) uses: Vec<Use>,
    /// Every path in its code.
    pub(crate) mentions: Vec<Names>,
    /// The methods of its `impl` blocks, other than a trait's.
    pub(crate) methods: Vec<Method>,
    /// The methods that it calls on `self` or `Self`.
    pub(crate) calls: Vec<Method>,
}

pub(crate) struct Use {
    /// What it is called here; `None` for a glob.
    pub(crate) name: Option<String>,
    pub(crate) path: Names,
    pub(crate) is_exported: bool,
}

/// The modules of the crate whose root is this file, by their paths from it.
pub(crate) fn read_crate(root: &Path) -> BTreeMap<Names, Module> {
    let mut modules = BTreeMap::new();
    read(&mut modules, Names::new(), root, root.parent().unwrap(), &parse(root));
    modules
}

fn parse(file: &Path) -> Vec<Item> {
    let name = file.display();
    let text = std::fs::read_to_string(file).unwrap_or_else(|error| panic!("{name}: {error}"));
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{name}: {error}")).items
}

fn read(
    all: &mut BTreeMap<Names, Module>,
    path: Names,
    file: &Path,
    folder: &Path,
    items: &[Item],
) {
    let mut reader = Reader::default();
    reader.module.file = file.to_owned();
    for item in items {
        let (name, attributes) = head(item);
        match item {
            _ if is_test(attributes) => {}
            Item::Mod(child) => {
                let name = child.ident.to_string();
                let folder = folder.join(&name);
                let path = [&path[..], &[name]].concat();
                if let Some((_, items)) = &child.content {
                    read(all, path, file, &folder, items);
                } else {
                    let beside = Some(folder.with_extension("rs")).filter(|file| file.exists());
                    let file = beside.unwrap_or(folder.join("mod.rs"));
                    read(all, path, &file, &folder, &parse(&file));
                }
            }
            _ => {
                reader.module.defines.extend(name.map(ToString::to_string));
                reader.visit_item(item);
            }
        }
    }
    all.insert(path, reader.module);
}

/// The name that an item defines, and its attributes.
fn head(item: &Item) -> (Option<&syn::Ident>, &[Attribute]) {
    match item {
        Item::Const(it) => (Some(&it.ident), &it.attrs),
        Item::Enum(it) => (Some(&it.ident), &it.attrs),
        Item::Fn(it) => (Some(&it.sig.ident), &it.attrs),
        Item::Impl(it) => (None, &it.attrs),
        Item::Macro(it) => (it.ident.as_ref(), &it.attrs),
        Item::Mod(it) => (None, &it.attrs),
        Item::Static(it) => (Some(&it.ident), &it.attrs),
        Item::Struct(it) => (Some(&it.ident), &it.attrs),
        Item::Trait(it) => (Some(&it.ident), &it.attrs),
        Item::Type(it) => (Some(&it.ident), &it.attrs),
        Item::Union(it) => (Some(&it.ident), &it.attrs),
        Item::Use(it) => (None, &it.attrs),
        _ => (None, &[]),
    }
}

/// Whether there is a `#[cfg(test)]` or a `#[cfg(all(test, ..))]`.
fn is_test(attributes: &[Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.filter(|list| list.path.is_ident("cfg")).any(|list| {
        let condition = list.tokens.to_string().replace(' ', "");
        condition == "test" || condition.starts_with("all(test,")
    })
}

#[derive(Default)]
struct Reader {
    module: Module,
    /// The type of the `impl` block that is being read.
    self_type: String,
}

impl Reader {
    fn add_use(&mut self, mut path: Names, tree: &UseTree, is_exported: bool) {
        let (last, name) = match tree {
            UseTree::Path(it) => {
                path.push(it.ident.to_string());
                return self.add_use(path, &it.tree, is_exported);
            }
            UseTree::Group(it) => {
                it.items.iter().for_each(|tree| self.add_use(path.clone(), tree, is_exported));
                return;
            }
            UseTree::Name(it) => (Some(&it.ident), None),
            UseTree::Rename(it) => (Some(&it.ident), Some(it.rename.to_string())),
            UseTree::Glob(_) => (None, None),
        };
        path.extend(last.filter(|&last| last != "self").map(ToString::to_string));
        let name = last.and(name.or(path.last().cloned()));
        self.module.uses.push(Use { name, path, is_exported });
    }

    fn add_path(&mut self, path: Names) {
        match &path[..] {
            [first, method] if first == "Self" => self.add_call(method.clone()),
            _ => self.module.mentions.push(path),
        }
    }

    fn add_call(&mut self, method: String) {
        self.module.calls.push((self.self_type.clone(), method));
    }

    /// A macro's arguments need not be Rust, so only their longer paths are picked out.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let mut paths: Vec<Names> = Vec::new();
        let mut goes_on = false;
        for token in tokens {
            match (token, paths.last_mut()) {
                (TokenTree::Ident(name), Some(path)) if goes_on => path.push(name.to_string()),
                (TokenTree::Ident(name), _) => paths.push(vec![name.to_string()]),
                (TokenTree::Punct(mark), _) if mark.as_char() == ':' => {
                    goes_on |= mark.spacing() == Spacing::Joint;
                    continue;
                }
                (TokenTree::Group(group), _) => self.add_tokens(group.stream()),
                _ => {}
            }
            goes_on = false;
        }
        paths.into_iter().filter(|path| path.len() > 1).for_each(|path| self.add_path(path));
    }
}

impl Visit<'_> for Reader {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(Names::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        if let Type::Path(named) = &*block.self_ty {
            self.self_type = named.path.segments.last().unwrap().ident.to_string();
        }
        for item in block.items.iter().filter(|_| block.trait_.is_none()) {
            if let ImplItem::Fn(method) = item {
                self.module.methods.push((self.self_type.clone(), method.sig.ident.to_string()));
            }
        }
        visit::visit_item_impl(self, block);
        self.self_type.clear();
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !is_test(&method.attrs) {
            visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if matches!(&*call.receiver, Expr::Path(receiver) if receiver.path.is_ident("self")) {
            self.add_call(call.method.to_string());
        }
        visit::visit_expr_method_call(self, call);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add_path(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.add_tokens(call.tokens.clone());
    }

    // `pub(in crate::scan)` imports nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}
