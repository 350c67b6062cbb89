//! Every public path of version 0.1.0, with its signature, fields, variants and traits.
//!
//! There is a function for each item. None is ever called: the test is that they compile. Each
//! names a type `T`, and pins a function by coercing it to a pointer, or if it is generic by
//! calling it from one with the released signature.

#![allow(dead_code, unused_imports, clippy::type_complexity)]

macro_rules! implements {
    ($subject:ty: $($traits:tt)+) => {{
        fn check<Subject: $($traits)+>() {}
        check::<$subject>();
    }};
}

mod core;
mod files;
mod graphs;
mod plane;
