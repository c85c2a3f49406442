//! Primitives: the procedures that the runtime, and not the Scheme library, defines.

mod columns;
mod rows;
mod table;

pub use columns::{Built, Numbers, Objects, Part, Primitive, Typing};
pub use table::{NumberCase, ObjectCase, Prim};

impl std::ops::Deref for Prim {
    type Target = Primitive;

    fn deref(&self) -> &Primitive {
        &table::ROWS[*self as usize]
    }
}

pub fn all() -> impl Iterator<Item = Prim> {
    Prim::ALL.iter().copied()
}
