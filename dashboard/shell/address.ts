import { useMemo, useSyncExternalStore } from 'react';

/** What follows the `#`: `/sweeps/ID/replay?run=3`. */
export interface Address {
  path: string[];
  query: URLSearchParams;
}

/** Browsers refuse to rewrite the address as often as a slider moves. */
const WRITE_MILLISECONDS = 120;

const listeners = new Set<() => void>();
let unwritten: string | undefined;
let timer: number | undefined;

function parseAddress(hash: string): Address {
  const [, path, query] = /^#?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  return { path: path.split('/').filter(Boolean), query: new URLSearchParams(query) };
}

export function linkTo(path: string[], query: URLSearchParams = new URLSearchParams()): string {
  const search = query.toString();
  return `#/${path.join('/')}${search && '?'}${search}`;
}

function dropUnwritten(): void {
  window.clearTimeout(timer);
  unwritten = undefined;
}

function write(): void {
  if (unwritten !== undefined) history.replaceState(null, '', unwritten);
  dropUnwritten();
}

/** Changes the view without adding to the history. */
export function replaceAddress(hash: string): void {
  dropUnwritten();
  unwritten = hash;
  timer = window.setTimeout(write, WRITE_MILLISECONDS);
  for (const listener of listeners) listener();
}

export function goTo(hash: string): void {
  write();
  location.hash = hash;
}

function subscribe(listener: () => void): () => void {
  const follow = (): void => {
    dropUnwritten();
    listener();
  };
  listeners.add(listener);
  window.addEventListener('hashchange', follow);
  // A link must leave the view behind it complete, for the Back button.
  window.addEventListener('click', write, true);
  return () => {
    listeners.delete(listener);
    window.removeEventListener('hashchange', follow);
    window.removeEventListener('click', write, true);
  };
}

export function useAddress(): Address {
  const hash = useSyncExternalStore(subscribe, () => unwritten ?? location.hash);
  return useMemo(() => parseAddress(hash), [hash]);
}
