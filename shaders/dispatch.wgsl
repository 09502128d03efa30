// What every kernel is told, and the buffers that all of them share. The host joins these files and
// puts a program's constants, written in capitals, in front; see `src/backends/gpu/pipelines.ts`.

struct Dispatch {
  seed: vec2u,
  // Low word, then high: path numbers need more than 32 bits.
  firstPath: vec2u,
  stride: u32,
  paths: u32,
  firstStep: u32,
  steps: u32,
  firstCount: u32,
  bins: u32,
  totalSteps: u32,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
// Carries each path from one dispatch to the next. Word w of all paths lies side by side.
@group(0) @binding(1) var<storage, read_write> states: array<u32>;
// Binding 2 holds the counts, 3 a stage's rows and 4 the program's parameters.

var<private> thread: u32;
var<private> path: vec2u;

// False for the threads that only fill up the last workgroup.
fn takePath(id: vec3u) -> bool {
  thread = id.x;
  let low = dispatch.firstPath.x + thread * dispatch.stride;
  path = vec2u(low, dispatch.firstPath.y + u32(low < dispatch.firstPath.x));
  return thread < dispatch.paths;
}

fn loadWord(word: u32) -> u32 {
  return states[word * dispatch.paths + thread];
}

fn storeWord(word: u32, value: u32) {
  states[word * dispatch.paths + thread] = value;
}

fn loadFloat(word: u32) -> f32 {
  return bitcast<f32>(loadWord(word));
}

fn storeFloat(word: u32, value: f32) {
  storeWord(word, bitcast<u32>(value));
}

// Twin: `words` in `src/random/streams.ts`.
fn drawWords(stream: u32, call: u32) -> vec4u {
  return threefry(vec4u(call, path, stream), vec4u(dispatch.seed, 0u, 0u));
}
