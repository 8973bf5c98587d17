// The names that sync services give to the second version of a file that two devices changed.
import { fold } from './fields.ts';

const CONFLICT =
  /[ck]onfli[ck]?t|konflik|конфл[иі]кт|競合|問題のある|冲突|衝突|충돌|ขัดแย้ง|modstrid|motstrid|bentrok|bercanggah/;
const COPY = /[ck][oó]p[iy]|exemplaar|коп[иі]|コピー|副本|複本|사본|สำเนา|salinan/;
const DATE = /\d{4}-\d\d-\d\d|\d\d[.-]\d\d[.-]\d{4}|(?<!\d)20\d{6}/;
const DATE_AND_TIME = /\d{4}-\d\d-\d\d[ _t-]\d\d[ .-]?\d\d/;
/** Dropbox's words for a clash of letter case, of Unicode form or with a folder that is not synced, as translated. */
const CLASH =
  /de casse|ma[yi][uú]scul|maiuscol|schreibung|大文字|大小[写寫]|s[eé]le[ckt]ti[vf]|選択型|选择性|選擇性|unicode/;
/**
 * Phrases that mark a copy even without a date, from Dropbox, Nextcloud, Obsidian Sync, Seafile, Proton Drive and
 * pCloud.
 */
const PHRASE =
  /conflicted copy|in konflikt stehende kopie|copie en conflit|cop[ií]a (?:en conflicto|conflictiva|in conflitto)|cópia em conflito|kopia powodująca konflikt|конфликтующая копия|競合コピー|冲突副本|충돌된 사본|^case (?:conflict|clash from )|^white ?space conflict|^sfconflict |^# (?:\w+ conflict|name clash) .*#$|^conflicted(?: \d+)?$/;
/** A device's name may bring brackets of its own: "(Conflicted copy MacBook Pro (2) 202411281430)". */
const LAST_BRACKETS = /\(((?:[^()]|\([^()]*\))+)\)$/;
/** The number that a service adds when the copy's name is taken too. */
const COUNTER = /(?:-\d{1,3}| ?\(\d{1,3}\)| \d{1,2})$/;

/** What follows the original's name. A device's name may hold the separator, so each is tried at every one. */
const ENDINGS = [
  // Syncthing; ownCloud and Nextcloud before 2.5.
  /^\.sync-conflict-\d{8}-\d{6}(?:-\w*)?$/,
  /^_conflict-(?:.+-)?\d{8}-\d{6}$/,
  // OneDrive, with the names that Windows and macOS give a computer. Those of Windows are random, unlike a word.
  /^-(?:DESKTOP|LAPTOP|WIN)-(?=[A-Z]*\d|[A-Z]*[^AEIOUY]{4})(?:[A-Z\d]{7,8}|[A-Z\d]{11})$/,
  /^-\S.*(?:['’]s |s-|の|的|의 )(?:MacBook(?:[ -](?:Pro|Air))?|iMac(?:[ -]Pro)?|Mac[ -](?:mini|Studio|Pro))$/,
  /^-(?:MacBook(?: Pro| Air)?|iMac|Mac mini|Mac Studio) (?:von|de|di|van) \p{Lu}\S*$/u,
  // The OneDrive client for Linux.
  /^-.+-safeBackup-\d{4}$/,
  // Synology Drive.
  /^_.+_[A-Z][a-z]{2}-\d\d-\d{4,6}-\d{4}_[A-Za-z]*Conflict(?:_\d+)?$/,
  // pCloud and Google Drive; Resilio; Remotely Save.
  /^ ?\[(?:conflicted|Conflict)(?: \d+)?\]$/,
  /^\.Conflict\d*$/,
  /^\.dup$/,
  // git mergetool adds its process id. A year or a month there is a person's own backup.
  /^[_.](?:BACKUP|BASE|LOCAL|REMOTE)[_.](?!(?:19|20)\d\d(?:\d\d)?$)\d{3,7}$/,
];
/** Every name that the rules above match has one of these in it. Testing it first saves 70 ms in 10,000 names. */
const HINT = new RegExp(
  `${CONFLICT.source}|clash|-(?:desktop|laptop|win)-|-.*mac|backup|[_.](?:base|local|remote)[_.]|\\.dup`,
  'i',
);
/** "Setup-laptop" is a likely title, also on a machine of that name. */
const COMMON_HOST =
  /^(?:.{0,2}|\d+|laptop|desktop|notebook|computer|home|work|office|server|main|dev|test|nas|local(?:host)?|linux|ubuntu|debian|fedora|arch(?:linux)?|nixos|windows|i?mac|macbook(?:pro|air)?|macmini|thinkpad|surface|raspberrypi)$/;
const hostEndings = new Map<string, RegExp | undefined>();

/**
 * The names that the original may have, for a file name that looks like a conflict copy; else none. It is one only if
 * such a file lies beside it, in any letter case or Unicode form. `host` is this machine's name.
 */
export function originalsOf(name: string, host: string): string[] {
  const ofHost = endingOfHost(host);
  const extension = /\.\w+$/.exec(name)?.[0] ?? '';
  const whole = name.slice(0, name.length - extension.length);
  if (!HINT.test(whole.normalize('NFC')) && !ofHost?.test(whole)) return [];
  const stems = new Set([whole]);
  // The loop also reaches what it adds, since a copy may be of a copy.
  for (const stem of stems) {
    for (const marked of new Set([stem, stem.replace(COUNTER, '')])) {
      for (const start of startsOfMark(marked, ofHost)) stems.add(marked.slice(0, start).trimEnd());
    }
  }
  return [...stems].slice(1).flatMap((stem) => (stem === '' ? [] : stem + extension));
}

/** Those of one folder's files that are conflict copies of another of them. */
export function conflictCopiesAmong(names: string[], host: string): Set<string> {
  let present: Set<string> | undefined;
  const isPresent = (original: string): boolean => {
    present ??= new Set(names.map(fold));
    return present.has(fold(original));
  };
  return new Set(names.filter((name) => originalsOf(name, host).some(isPresent)));
}

function startsOfMark(stem: string, ofHost: RegExp | undefined): number[] {
  const separators = Array.from(stem.matchAll(/[-_.[]/g), ({ index }) => index).reverse();
  const starts = separators.filter((index) => ENDINGS.some((ending) => ending.test(stem.slice(index))));
  const brackets = LAST_BRACKETS.exec(stem);
  if (brackets && tellsOfConflict(fold(brackets[1] ?? ''))) starts.push(brackets.index);
  const own = ofHost?.exec(stem);
  return own ? [...starts, own.index] : starts;
}

/** The word alone is no proof: "Syria (conflict)" and "Meeting (conflict 2024-03-12)" are titles. */
function tellsOfConflict(text: string): boolean {
  if (PHRASE.test(text)) return true;
  return CONFLICT.test(text) && (DATE_AND_TIME.test(text) || CLASH.test(text) || (COPY.test(text) && DATE.test(text)));
}

/** The host "Kims-Studio.local" is the computer "Kim’s Studio", so only letters and digits are compared. */
function endingOfHost(host: string): RegExp | undefined {
  if (!hostEndings.has(host)) {
    const letters = fold(host.split('.')[0] ?? '').match(/[\p{L}\p{N}]/gu) ?? [];
    const isCommon = COMMON_HOST.test(letters.join(''));
    const ending = new RegExp(`-${letters.join("[-_ '’(]{0,2}")}\\)?(?:$|${COUNTER.source})`, 'iu');
    hostEndings.set(host, isCommon ? undefined : ending);
  }
  return hostEndings.get(host);
}
