/*
 * The entry point of the web app. It bundles the styles and renders the app into the page.
 */

import { render } from 'preact';
import { App } from './app.js';
import { restoreScrollPosition } from './state/scroll.js';
import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/layout.css';
import './styles/controls.css';
import './styles/tables.css';
import './styles/data.css';

render(<App />, document.body.appendChild(document.createElement('div')));

// Only the browser's Back and Forward restore the scroll position. The events that `navigate` sends are not trusted.
addEventListener('popstate', ({ isTrusted }) => isTrusted && restoreScrollPosition());
