// The data of one replication, made as it is needed and never stored: any row can be drawn again
// from its counter. Twins: `src/engine/backends/reference/study.ts` and
// `src/engine/backends/cpu/assembly/replication.ts`; `src/engine/programs/study.ts` works out the parameters.

alias State = ReplicationState;

@group(0) @binding(4) var<storage> parameters: ReplicationParameters;

// The thread's design, the place of its state, and a copy of its model, so that no loop goes back to the buffer.
var<private> design: u32;
var<private> slot: u32;
var<private> model: Model;

// Each row of workgroups has one design, which keeps its parameters in scalar registers.
fn takeReplication(thread: u32, workgroupRow: u32) -> bool {
  if (!takePath(thread)) { return false; }
  design = min(workgroupRow, DESIGNS - 1u);
  slot = design * dispatch.paths + thread;
  model = parameters.designs[design].model;
  state = states[slot];
  return true;
}

// The steps of this dispatch that fall within a stage of `length` steps, which differs between designs.
fn stepsWithin(length: u32) -> u32 {
  return min(max(length, dispatch.firstStep) - dispatch.firstStep, dispatch.steps);
}

// A cursor in use, with the generator call that holds its next row.
struct Reader {
  cursor: Cursor,
  words: vec4u,
}

fn readerAt(cursor: Cursor, row: u32) -> Reader {
  return Reader(cursor, drawWords(DATA_STREAM, row / 4u));
}

// The regressor u and the error ε, each with mean 0 and variance 1. Rows must be asked for in order.
fn observe(reader: ptr<function, Reader>, row: u32) -> vec2f {
  if (row % 4u == 0u) { (*reader).words = drawWords(DATA_STREAM, row / 4u); }
  let pair = select((*reader).words.xy, (*reader).words.zw, (row & 2u) != 0u);
  var z = normalPair(select(pair.x, pair.y, (row & 1u) != 0u));
  if (STUDENT) { z.y = transformScore(z.y); }

  let before = (*reader).cursor;
  let excess = model.shock * (z.x * z.x - 1.0) + model.memory * before.excess;
  let error = model.persistence * before.error + select(model.innovation, 1.0, row == 0u) * z.y;
  (*reader).cursor = Cursor(excess, error);
  return vec2f(sqrt(max(1.0 + before.excess, 0.0)) * z.x, error);
}
