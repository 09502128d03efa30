// What every kernel is told, and the buffers that all of them share. The host joins these files and
// puts in front a program's constants, written in capitals, and the structs of
// `src/engine/programs/layouts/`; see `src/engine/backends/gpu/pipelines.ts`.

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
// Carries each path from one dispatch to the next. Each kernel has its own `State`, which starts as zeros.
@group(0) @binding(1) var<storage, read_write> states: array<State>;
// Binding 2 holds the counts, 3 a stage's rows and 4 the program's parameters.

// Every index into this is a constant once functions are inlined, so it stays in registers.
var<private> state: State;
var<private> path: vec2u;

// Numbers the thread's path. False for the threads that fill up the last workgroup, or lie between scattered paths.
fn takePath(thread: u32) -> bool {
  var place = thread;
  if (dispatch.period != 0u) {
    if (thread % dispatch.period >= dispatch.together) { return false; }
    place = thread / dispatch.period * dispatch.together + thread % dispatch.period;
  }
  let low = dispatch.firstPath.x + place * dispatch.stride;
  path = vec2u(low, dispatch.firstPath.y + u32(low < dispatch.firstPath.x));
  return thread < dispatch.paths;
}

// Twin: `words` in `src/random/streams.ts`.
fn drawWords(stream: u32, call: u32) -> vec4u {
  return threefry(vec4u(call, path, stream), vec4u(dispatch.seed, 0u, 0u));
}
