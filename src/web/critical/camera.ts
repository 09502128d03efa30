import { mat4, vec3 } from "wgpu-matrix";

/** Where the camera stands, in degrees: around the vertical axis, and above the floor. */
export interface Orbit {
  azimuth: number;
  elevation: number;
}

/** A point of the cube from −1 to 1, with z up. */
export type Point = [x: number, y: number, z: number];

export interface Camera {
  eye: Point;
  /** To the drawing's units, with the origin in the middle and y down. */
  project(point: Point): [x: number, y: number];
}

export const FIRST_ORBIT: Orbit = { azimuth: -48, elevation: 25 };

const ELEVATIONS = { min: 5, max: 80 };
const DISTANCE = 9;
const FIELD_OF_VIEW = 24;

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

export function turned({ azimuth, elevation }: Orbit, around: number, up: number): Orbit {
  return {
    azimuth: (azimuth + around) % 360,
    elevation: Math.min(Math.max(elevation + up, ELEVATIONS.min), ELEVATIONS.max),
  };
}

export function cameraAt({ azimuth, elevation }: Orbit, halfSize: number): Camera {
  const turn = mat4.rotateX(mat4.rotationZ(radians(azimuth)), -radians(elevation));
  const eye = [...vec3.transformMat4([0, -DISTANCE, 0], turn)] as Point;
  const lens = mat4.perspective(radians(FIELD_OF_VIEW), 1, 1, 2 * DISTANCE);
  const toClip = mat4.multiply(lens, mat4.lookAt(eye, [0, 0, -0.15], [0, 0, 1]));
  return {
    eye,
    project(point) {
      const [x, y] = vec3.transformMat4(point, toClip);
      return [x * halfSize, -y * halfSize];
    },
  };
}
