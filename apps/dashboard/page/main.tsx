import { render } from 'preact';
import { signInFromAddress } from './api.ts';
import { App } from './app.tsx';
import { applyTheme } from './parts/theme.tsx';

applyTheme();
await signInFromAddress();
// A new address from `flint dashboard`, pasted over this one, does not load the page again by itself.
addEventListener('hashchange', () => /^#(?:token|ticket)=/.test(location.hash) && location.reload());
render(<App />, document.body);
