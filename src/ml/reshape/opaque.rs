//! Hides from Poly/ML which function a constructor holds.
//!
//! A recursive datatype lets a function be applied to itself, and Poly/ML 5.7.1 then inlines it without end.
//!
//! `Fn1 f  =>  Fn1 (opaque_function f)`

use crate::ml::{Decl, Expr, Linked, Name, Type, build, platform};
use rustc_hash::FxHashMap;

pub fn hide(linked: &mut Linked) {
    let datatypes = linked.types.iter().filter(|item| matches!(item.decl, Decl::Datatype(_)));
    let fields: FxHashMap<&Name, &[Type]> =
        datatypes.flat_map(|item| item.decl.constructors()).map(|each| (&each.name, &each.fields[..])).collect();
    let mut count: usize = wrap(&mut linked.main, &fields);
    linked.values.iter_mut().for_each(|item| item.decl.bodies_mut(|body| count += wrap(body, &fields)));
    linked.platform.extend((count > 0).then(|| platform::OPAQUE.into()));
}

/// Gives the number of functions that it has wrapped.
fn wrap(expr: &mut Expr, fields: &FxHashMap<&Name, &[Type]>) -> usize {
    let mut count: usize = 0;
    expr.children_mut(|child| count += wrap(child, fields));
    if let Expr::Con(name, args) = expr {
        let typed = args.iter_mut().zip(fields.get(&*name).copied().unwrap_or_default());
        for (arg, _) in typed.filter(|(_, field)| matches!(field, Type::Function(..))) {
            *arg = build::call(platform::OPAQUE, vec![arg.take()]);
            count += 1;
        }
    }
    count
}
