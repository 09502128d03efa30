/** Users' text inside a message, cut to a length that leaves the message readable. */
export function quoted(text: string): string {
  return `"${text.length > 70 ? `${text.slice(0, 70)}…` : text}"`;
}

export function listed(items: readonly string[], max = 60): string {
  const more = items.length > max ? ` and ${items.length - max} more` : "";
  return items.slice(0, max).join(", ") + more;
}

export function listedWithAnd(items: readonly string[]): string {
  return [items.slice(0, -1).join(", "), ...items.slice(-1)].filter(Boolean).join(" and ");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
