// Threefry4x32-13, which needs only the 32-bit add, rotate and xor that WGSL has.
// Twin: `src/random/threefry.ts`.

fn rotateLeft(word: u32, bits: u32) -> u32 {
  return (word << bits) | (word >> (32u - bits));
}

// Swapping the rotated words makes every round look alike; two rounds put them back.
fn mixRound(x: vec4u, first: u32, second: u32) -> vec4u {
  let a = x.x + x.y;
  let c = x.z + x.w;
  return vec4u(a, rotateLeft(x.w, second) ^ c, c, rotateLeft(x.y, first) ^ a);
}

fn rounds1To4(x: vec4u) -> vec4u {
  return mixRound(mixRound(mixRound(mixRound(x, 10u, 26u), 11u, 21u), 13u, 27u), 23u, 5u);
}

fn rounds5To8(x: vec4u) -> vec4u {
  return mixRound(mixRound(mixRound(mixRound(x, 6u, 20u), 17u, 11u), 25u, 10u), 18u, 20u);
}

fn threefry(counter: vec4u, key: vec4u) -> vec4u {
  let parity = key.x ^ key.y ^ key.z ^ key.w ^ 0x1bd11bdau;
  var x = counter + key;
  x = rounds1To4(x) + vec4u(key.yzw, parity + 1u);
  x = rounds5To8(x) + vec4u(key.zw, parity, key.x + 2u);
  x = rounds1To4(x) + vec4u(key.w, parity, key.x, key.y + 3u);
  return mixRound(x, 6u, 20u).xwzy;
}
