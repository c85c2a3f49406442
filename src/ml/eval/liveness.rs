//! What a frame still needs when the call that it waits for returns. The collector forgets the rest, so that a
//! variable keeps nothing alive after its last use.
//!
//! A function is analysed when a collection first finds it waiting. Its jumps all go forward, so one pass from its end
//! is enough.

use super::code::{Code, Function, Instruction, Label, Operand, Slot};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// What is not read again after one call.
#[derive(Default)]
pub struct Dead {
    pub slots: Vec<Slot>,
    /// Fields of the running closure, if it is needed only for its other fields.
    pub free: Vec<u32>,
}

/// By the label to which a call returns.
#[derive(Default)]
pub struct Liveness(Vec<Option<Box<Dead>>>);

impl Liveness {
    pub fn dead_at(&mut self, label: Label, code: &Code) -> &Dead {
        if self.0.get(label as usize).is_none_or(Option::is_none) {
            self.0.resize_with(code.instructions.len() + 1, || None);
            let next: usize = code.functions.partition_point(|function| function.entry < label);
            let end: Label = code.functions.get(next).map_or(code.instructions.len() as Label, |next| next.entry);
            next.checked_sub(1).into_iter().for_each(|own| self.analyse(&code.functions[own], end, code));
        }
        self.0[label as usize].get_or_insert_default()
    }

    fn analyse(&mut self, function: &Function, end: Label, code: &Code) {
        let labelled = (function.entry..end).map(|label| (label, code.instructions[label as usize]));
        // A set has a bit for each slot, and then one for each field of the closure.
        let (slots, fields): (usize, usize) = (function.frame as usize, function.free.count as usize);
        let mut live: FixedBitSet = FixedBitSet::with_capacity(slots + fields);
        let mut at_target: FxHashMap<Label, FixedBitSet> =
            labelled.clone().filter_map(|(_, mut each)| Some((*each.target_mut()?, FixedBitSet::new()))).collect();
        let handler_slots: FxHashMap<Label, Slot> =
            (labelled.clone())
                .filter_map(|(_, each)| {
                    if let Instruction::PushHandler { slot, target } = each { Some((target, slot)) } else { None }
                })
                .collect();
        // What each handler around the instruction in hand needs.
        let mut handlers: Vec<FixedBitSet> = Vec::new();
        for (label, mut instruction) in labelled.rev() {
            if instruction.ends_path() {
                live.clear();
            }
            if let Instruction::PushHandler { .. } = instruction {
                handlers.pop();
            } else if let Some(target) = instruction.target_mut() {
                live.union_with(&at_target[target]);
            }
            instruction.written().into_iter().for_each(|slot| live.remove(slot as usize));
            handlers.iter().for_each(|needed| live.union_with(needed));
            if let Instruction::Call { top, .. } = instruction {
                let (needs_closure, needs_fields) = (live[0], live.contains_any_in_range(slots..));
                let is_dead = |&slot: &Slot| !(live[slot as usize] || slot == 0 && needs_fields);
                let free =
                    (0..fields as u32).filter(|&at| !needs_closure && needs_fields && !live[slots + at as usize]);
                let dead = Dead { slots: (0..top).filter(is_dead).collect(), free: free.collect() };
                self.0[label as usize + 1] = Some(Box::new(dead));
            }
            instruction.each_read(code, |operand| match operand {
                Operand::Slot(slot) => live.insert(slot as usize),
                Operand::Free(index) => live.insert(slots + index as usize),
                Operand::Global(_) => {}
            });
            at_target.entry(label).and_modify(|set| set.clone_from(&live));
            if let Some(&slot) = handler_slots.get(&label) {
                handlers.push(live.clone());
                handlers.last_mut().into_iter().for_each(|needed| needed.remove(slot as usize));
            }
        }
    }
}
