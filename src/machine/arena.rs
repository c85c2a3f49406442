//! Numbered slots that a mark-and-sweep collector frees. Nothing owns anything else, so no drop recurses.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// The number of a slot in an arena of things of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id<Kind>(u32, PhantomData<Kind>);

impl<Kind> Id<Kind> {
    pub fn number(self) -> u32 {
        self.0
    }
}

pub struct Arena<Kind, Item> {
    slots: Vec<Option<Item>>,
    marked: Vec<bool>,
    free: Vec<u32>,
    kind: PhantomData<Kind>,
}

impl<Kind, Item> Default for Arena<Kind, Item> {
    fn default() -> Self {
        Arena { slots: Vec::new(), marked: Vec::new(), free: Vec::new(), kind: PhantomData }
    }
}

impl<Kind, Item> Arena<Kind, Item> {
    pub fn add(&mut self, item: Item) -> Id<Kind> {
        let number: u32 = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.marked.push(false);
            self.slots.len() as u32 - 1
        });
        self.slots[number as usize] = Some(item);
        Id(number, PhantomData)
    }

    /// Keeps the slot through the next sweep, and says whether that is news.
    pub fn mark(&mut self, id: Id<Kind>) -> bool {
        !std::mem::replace(&mut self.marked[id.0 as usize], true)
    }

    /// Frees every slot that is not marked, and gives the number left.
    pub fn sweep(&mut self) -> usize {
        for (number, (slot, marked)) in self.slots.iter_mut().zip(&mut self.marked).enumerate().rev() {
            if !std::mem::take(marked) && slot.take().is_some() {
                self.free.push(number as u32);
            }
        }
        self.slots.len() - self.free.len()
    }

    /// The most slots that were ever in use at once.
    #[cfg(test)]
    pub fn peak(&self) -> usize {
        self.slots.len()
    }
}

impl<Kind, Item> Index<Id<Kind>> for Arena<Kind, Item> {
    type Output = Item;
    fn index(&self, id: Id<Kind>) -> &Item {
        self.slots[id.0 as usize].as_ref().expect("the collector keeps all that the state reaches")
    }
}

impl<Kind, Item> IndexMut<Id<Kind>> for Arena<Kind, Item> {
    fn index_mut(&mut self, id: Id<Kind>) -> &mut Item {
        self.slots[id.0 as usize].as_mut().expect("the collector keeps all that the state reaches")
    }
}
