import { quoted } from "../../../base/wording.ts";
import { HARDWARE } from "../backend.ts";
import { type AdapterInfo, type GpuAccess, NoGpu } from "../platform.ts";

export function describeAdapter({ info }: GPUAdapter): AdapterInfo {
  const parts =
    info.device || info.description ? [info.device, info.description] : [info.vendor, info.architecture];
  const adapter =
    parts
      // Deno gives the device as a bare number.
      .filter((part) => part && !/^\d+$/.test(part))
      .map((part) => part.replace(/-$/, ""))
      .join(", ") || "unnamed adapter";
  // Not every browser marks a software renderer as a fallback.
  const known = /llvmpipe|swiftshader|basic.render|\bwarp\b/i.test(`${adapter} ${info.architecture}`);
  return { adapter, software: Boolean(info.isFallbackAdapter) || known };
}

/** Hardware before software, and otherwise in the implementation's order. It asks for no more than are taken. */
export async function* distinctAdapters(access: GpuAccess): AsyncGenerator<GPUAdapter> {
  const seen = new Set<string>();
  const last: GPUAdapter[] = [];
  for await (const candidate of access.adapters()) {
    if (!candidate) continue;
    const { adapter, software } = describeAdapter(candidate);
    if (seen.has(adapter)) continue;
    seen.add(adapter);
    if (software) last.push(candidate);
    else yield candidate;
  }
  yield* last;
}

/** @throws NoGpu if none is as `wanted`; see the option `adapter`. */
export async function chooseAdapter(access: GpuAccess, wanted?: string): Promise<GPUAdapter> {
  const others: string[] = [];
  for await (const candidate of distinctAdapters(access)) {
    const info = describeAdapter(candidate);
    if (wanted === undefined || matches(wanted, info, others.length + 1)) return candidate;
    others.push(info.adapter);
  }
  if (wanted === undefined || others.length === 0) throw new NoGpu("no WebGPU adapter was found");
  if (wanted === HARDWARE) throw new NoGpu(onlySoftware(others[0]));
  const choices = others.map((name, index) => `${index + 1} (${name})`).join(" or ");
  throw new NoGpu(`no adapter matches ${quoted(wanted)}`, `Set 'adapter' to ${choices}`);
}

export function onlySoftware(adapter: string): string {
  return `the only WebGPU adapter is software (${adapter})`;
}

function matches(wanted: string, { adapter, software }: AdapterInfo, place: number): boolean {
  if (wanted === HARDWARE) return !software;
  // A longer number, such as 4090, is a part of a name.
  if (/^\d\d?$/.test(wanted)) return Number(wanted) === place;
  // Dawn spells "GeForce RTX 4090" as "geforce-rtx-4090".
  const letters = (name: string): string => name.toLowerCase().replace(/[^\p{L}\d]/gu, "");
  return letters(adapter).includes(letters(wanted));
}
