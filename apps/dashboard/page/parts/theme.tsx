import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Select } from './controls.tsx';

const THEME_KEY = 'flint.theme';
const THEMES = { system: 'System', light: 'Light', dark: 'Dark' };

/** Gives the page its stored theme, and returns the name of that. */
export function applyTheme(): string {
  document.documentElement.dataset.theme = localStorage.getItem(THEME_KEY) ?? 'system';
  return document.documentElement.dataset.theme;
}

export function ThemeChoice(): JSX.Element {
  const [theme, setTheme] = useState(applyTheme);
  const choose = (chosen: string): void => {
    localStorage.setItem(THEME_KEY, chosen);
    setTheme(applyTheme());
  };
  return <Select label="Theme" choices={THEMES} value={theme} onChange={choose} />;
}
