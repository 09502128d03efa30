/** An alarm is raised when a detector exceeds critical value × scale × boundary. */
export interface Boundary {
  /** Its height at monitored row k, after `train` training rows. */
  at(train: number, k: number): number;
  /** Whether it never falls as k grows. A monitor then need not work it out for every row. */
  grows: boolean;
}

/** The settings that choose the boundary. */
export interface BoundaryChoice {
  gamma: number;
}

/** g(m, k) of Fremdt, eq. (7): √m b(k/m), with b(x) = (1 + x)(x/(1 + x))^γ. */
export function boundary(train: number, monitored: number, gamma: number): number {
  return Math.sqrt(train) * (1 + monitored / train) * (monitored / (train + monitored)) ** gamma;
}

export function boundaryOf({ gamma }: BoundaryChoice): Boundary {
  return { at: (train, k) => boundary(train, k, gamma), grows: true };
}
