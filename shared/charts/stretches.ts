/** The places, from 0 to `length − 1`, of each unbroken stretch along which a condition holds. */
export function stretches(length: number, holds: (place: number) => boolean): number[][] {
  const found: number[][] = [];
  let open: number[] | undefined;
  for (let place = 0; place < length; place++) {
    if (!holds(place)) open = undefined;
    else if (open) open.push(place);
    else {
      open = [place];
      found.push(open);
    }
  }
  return found;
}
