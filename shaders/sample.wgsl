// Shows the generator's work, for the check that an adapter must pass before it is trusted.

struct Sample {
  counter: vec4u,
  key: vec4u,
  words: vec4u,
  normals: array<vec2f, 4>,
  exponentials: array<vec2f, 4>,
}

@group(0) @binding(0) var<storage, read_write> samples: array<Sample>;

@compute @workgroup_size(WORKGROUP)
fn sample(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&samples)) { return; }
  let words = threefry(samples[id.x].counter, samples[id.x].key);
  samples[id.x].words = words;
  for (var word = 0u; word < 4u; word++) {
    samples[id.x].normals[word] = normalPair(words[word]);
    samples[id.x].exponentials[word] = exponentialPair(words[word]);
  }
}
