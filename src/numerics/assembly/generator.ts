// xoshiro256++ (Blackman and Vigna 2021). Its state is in linear memory, where the host can save and restore it.
const STATE: usize = memory.data(32, 16);

export function randomState(): usize {
  return STATE;
}

// @inline
export function nextBits(): u64 {
  const a = load<u64>(STATE);
  const b = load<u64>(STATE, 8);
  const c = load<u64>(STATE, 16) ^ a;
  const d = load<u64>(STATE, 24);
  const e = d ^ b;
  store<u64>(STATE, a ^ e);
  store<u64>(STATE, b ^ c, 8);
  store<u64>(STATE, c ^ (b << 17), 16);
  store<u64>(STATE, rotl<u64>(e, 45), 24);
  return rotl<u64>(a + d, 23) + a;
}

/** The top 52 bits as a number strictly between 0 and 1. */
// @inline
export function unitInterval(bits: u64): f64 {
  return (f64(i64(bits >> 12)) + 0.5) * f64.EPSILON;
}

// @inline
export function uniform(): f64 {
  return unitInterval(nextBits());
}
