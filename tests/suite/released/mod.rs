//! The released interface still exists. These lists only grow: a line is never changed to make a
//! test pass. The released Python names are in `tests/python/released.txt`.

mod command;
mod library;
