import { render } from 'preact';
import { App } from './app.js';
import { returnToPlace } from './state/scroll.js';
import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/frame.css';
import './styles/controls.css';
import './styles/tables.css';
import './styles/data.css';

render(<App />, document.body.appendChild(document.createElement('div')));

addEventListener('popstate', ({ isTrusted }) => isTrusted && returnToPlace());
