//! A use of every documented item of the three crates. Compiling it is the test.
//!
//! `scripts/list_api.py` writes the three lists, in which `It` is the type in hand. A list is
//! `all` if users may count on there being no more: they can build the struct, or match the enum
//! with no wildcard. Otherwise it is `some`.

// The testbench has a pseudo-terminal.
#![cfg(unix)]
#![allow(dead_code, deprecated, unused_imports, unused_parens, unused_variables)]
#![allow(irrefutable_let_patterns, clippy::type_complexity)]

use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// A user's type. `T` can be anything, so a trait that gains a supertrait cannot be implemented.
#[derive(Clone, Debug)]
struct Foreign<T>(T);

/// What stands for a type parameter.
type Outside = Foreign<()>;

/// Every auto trait.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

fn any<T>() -> T {
    unreachable!("nothing here runs")
}

/// Keeps a reference from being coerced to the type that is expected.
fn type_of<T>(_: &T) -> PhantomData<T> {
    PhantomData
}

macro_rules! traits {
    ($type:ty; $($trait:path),+) => {
        const _: fn() = || {
            fn implements<T>() where $(T: $trait),+ {}
            implements::<$type>();
        };
    };
}

macro_rules! fields {
    (some $owner:path; $($field:tt: $type:ty),+) => {
        const _: fn() = || {
            use $owner as It;
            $(if let It { $field: ref value, .. } = any() {
                let found = type_of(value);
                let _: PhantomData<$type> = found;
            })+
        };
    };
    (all $owner:path; $($field:tt: $type:ty),+) => {
        fields! { some $owner; $($field: $type),+ }
        #[allow(clippy::init_numbered_fields)]
        const _: fn() = || {
            use $owner as It;
            let _ = It { $($field: any::<$type>()),+ };
        };
    };
}

macro_rules! variants {
    ($extent:ident $enum:ty;
     $($variant:ident $(($tuple:tt))? $({$struct:tt})? $(= $code:literal)?),+) => {
        const _: fn($enum) = |it| {
            type It = $enum;
            $($(const { assert!(It::$variant as u32 == $code) };)?)+
            variants!($extent it, $(It::$variant $(($tuple))? $({$struct})?)|+);
        };
    };
    (all $it:ident, $pattern:pat) => { let ($pattern) = $it; };
    (some $it:ident, $pattern:pat) => { if let $pattern = $it {} };
}

macro_rules! constants {
    ($owner:path: $type:ty; $($name:ident),+) => {
        const _: () = {
            use $owner as It;
            $(const _: $type = It::$name;)+
        };
    };
}

macro_rules! functions {
    (mod $module:path; $($list:tt)+) => {
        const _: () = { use $module as It; calls! { $($list)+ } };
    };
    ($type:ty; $($list:tt)+) => {
        const _: () = { type It = $type; calls! { $($list)+ } };
    };
}

/// For each signature, a function that has it and calls the real one.
macro_rules! calls {
    ($(const fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)+) => {
        $(const fn $name($($argument: $type),*) -> $output { It::$name($($argument),*) })+
    };
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?;)+) => {
        $(fn $name($($argument: $type),*) $(-> $output)? { It::$name($($argument),*) })+
    };
}

macro_rules! implement {
    ($trait:path $(: $bound:path)?; $(fn $name:ident $inputs:tt $(-> $output:ty)?;)+) => {
        const _: Option<&dyn $trait> = None;
        impl<T $(: $bound)?> $trait for Foreign<T> {
            $(fn $name $inputs $(-> $output)? { any() })+
        }
    };
}

#[rustfmt::skip]
mod host;
#[rustfmt::skip]
mod rtl;
#[rustfmt::skip]
mod testbench;
