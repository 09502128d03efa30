// The generator with nothing else to do: the ceiling for every kernel on a device.

@group(0) @binding(0) var<storage, read_write> sinks: array<u32>;

@compute @workgroup_size(64)
fn generate(@builtin(global_invocation_id) id: vec3u) {
  // Read from memory, so that the compiler can no more fold the key than it can in a kernel.
  let key = vec4u(sinks[0], sinks[1], 0u, 0u);
  var sink = vec4u();
  for (var call = 0u; call < CALLS; call++) { sink ^= threefry(vec4u(call, id.x, 0u, 0u), key); }
  sinks[id.x + 2u] = sink.x ^ sink.y ^ sink.z ^ sink.w;
}
