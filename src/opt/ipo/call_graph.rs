//! The order in which functions are optimised: each after the callees that it might inline.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;

use crate::sema::program::{Body, Definition, GlobalId, Inlining, Program};

/// A function of more expressions than this is inlined only on demand or into its one caller.
const LARGEST_SHARED: usize = 700;

#[derive(Clone, Copy, Default)]
struct Node {
    /// In [`CallGraph::order`].
    position: Option<u32>,
    /// How many expressions and initialisers name it, and one more if it is exported.
    references: u32,
    may_be_inlined: bool,
}

pub struct CallGraph {
    pub order: Vec<GlobalId>,
    nodes: SecondaryMap<GlobalId, Node>,
}

impl CallGraph {
    pub fn new(program: &Program, functions: &[GlobalId]) -> Self {
        let mut nodes = SecondaryMap::<GlobalId, Node>::with_capacity(program.globals.len());
        for (id, global) in &program.globals {
            nodes[id].references += u32::from(global.is_root());
            match &global.definition {
                Definition::Object(data) => data.relocations.iter().for_each(|to| nodes[to.target].references += 2),
                Definition::Alias(target) => nodes[*target].references += 2,
                _ => {}
            }
        }
        for callee in functions.iter().flat_map(|&id| named_by(program, id)) {
            nodes[callee].references += 1;
        }
        for &id in functions {
            nodes[id].may_be_inlined = match program.globals[id].attributes.inlining {
                Inlining::Always => true,
                Inlining::Never => false,
                _ => nodes[id].references == 1 || size(program, id) <= LARGEST_SHARED,
            };
        }
        let heights = heights(program, functions, &nodes);
        // Callees lie far ahead of their callers in this order, so threads seldom wait for one.
        let mut order = functions.to_vec();
        order.sort_by_key(|&id| (heights[id], Reverse(size(program, id))));
        for (position, &id) in order.iter().enumerate() {
            nodes[id].position = Some(position as u32);
        }
        Self { order, nodes }
    }

    /// The position of `callee`, if it is ready in time to be inlined into `caller`.
    pub fn available(&self, callee: GlobalId, caller: GlobalId) -> Option<usize> {
        let Node { position, may_be_inlined, .. } = self.nodes[callee];
        position.filter(|_| may_be_inlined && position < self.nodes[caller].position).map(|position| position as usize)
    }

    pub fn references(&self, id: GlobalId) -> u32 {
        self.nodes[id].references
    }
}

fn body(program: &Program, id: GlobalId) -> Option<&Body> {
    if let Definition::Function(body) = &program.globals[id].definition { Some(body) } else { None }
}

fn size(program: &Program, id: GlobalId) -> usize {
    body(program, id).map_or(0, |body| body.exprs.len())
}

fn named_by(program: &Program, id: GlobalId) -> impl Iterator<Item = GlobalId> {
    let references = body(program, id).into_iter().flat_map(|body| &body.references);
    references.map(|&named| program.globals[named].inline_copy.unwrap_or(named))
}

/// The longest chain of inlinable callees below each function, leaving out calls that close a cycle.
fn heights(
    program: &Program,
    functions: &[GlobalId],
    nodes: &SecondaryMap<GlobalId, Node>,
) -> SecondaryMap<GlobalId, u32> {
    let mut heights = SecondaryMap::<GlobalId, u32>::new();
    let mut entered = cranelift_entity::EntitySet::new();
    // Starting from the largest cuts each cycle at a call that is unlikely to be inlined.
    let mut roots = functions.to_vec();
    roots.sort_by_key(|&id| Reverse(size(program, id)));
    for root in roots {
        let mut path = Vec::from_iter(entered.insert(root).then(|| (root, named_by(program, root))));
        while let Some((id, callees)) = path.last_mut() {
            let id = *id;
            match callees.find(|&callee| nodes[callee].may_be_inlined && entered.insert(callee)) {
                Some(callee) => path.push((callee, named_by(program, callee))),
                None => {
                    let below = named_by(program, id).filter(|&callee| nodes[callee].may_be_inlined);
                    heights[id] = 1 + below.map(|callee| heights[callee]).max().unwrap_or(0);
                    path.pop();
                }
            }
        }
    }
    heights
}
