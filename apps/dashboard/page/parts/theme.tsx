import type { JSX } from 'preact';

const THEME_KEY = 'flint.theme';

export function applyTheme(): void {
  document.documentElement.dataset.theme = localStorage.getItem(THEME_KEY) ?? 'system';
}

export function ThemeChoice(): JSX.Element {
  const choose = (theme: string): void => {
    localStorage.setItem(THEME_KEY, theme);
    applyTheme();
  };
  return (
    <select aria-label="Theme" onChange={(event) => choose(event.currentTarget.value)}>
      {Object.entries({ system: 'System', light: 'Light', dark: 'Dark' }).map(([theme, label]) => (
        <option key={theme} value={theme} selected={theme === document.documentElement.dataset.theme}>
          {label}
        </option>
      ))}
    </select>
  );
}
