import type { ComponentChildren, JSX } from 'preact';
import { clock, day } from '../format.ts';
import { useView } from '../view.ts';

/**
 * Given an absolute path, Obsidian finds the vault that holds it, whether that is the Flint, a folder above it or one
 * inside. It takes a space only as %20, which rules out URLSearchParams.
 */
export function NoteLink({ path }: { path?: string | null }): JSX.Element | null {
  const root = useView().flint.path;
  if (!path || !/\.md$/i.test(path)) return null;
  const address = `obsidian://open?path=${encodeURIComponent(`${root.replace(/[/\\]$/, '')}/${path}`)}`;
  return (
    <a class="note-link" href={address} aria-label="Open in Obsidian" title={`Open ${path} in Obsidian`}>
      ↗
    </a>
  );
}

interface Row {
  time: string;
  /** The time of the row above. The first row of a day gets that day as its heading. */
  above?: string;
  href: string;
  isOpen?: boolean;
  subject: [title: string, about: string];
  /** Its note. */
  path?: string | null;
  children: ComponentChildren;
}

/** A row of a list of things that happened, or will. */
export function TimedRow({ time, above, href, isOpen, subject: [title, about], path, children }: Row): JSX.Element {
  return (
    <div>
      {(!above || day(above) !== day(time)) && <h2 class="day">{day(time)}</h2>}
      <div class="linked">
        <a class="save" data-row href={href} aria-current={isOpen}>
          <time dateTime={time}>{clock(time)}</time>
          <span class="subject" title={title}>
            <bdi>{title}</bdi>
            <small>{about}</small>
          </span>
          <span class="events">{children}</span>
        </a>
        <NoteLink path={path} />
      </div>
    </div>
  );
}
