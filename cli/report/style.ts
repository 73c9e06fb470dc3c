/** The tag has Prettier format the text as CSS. */
const css = String.raw;

const THEME = css`
  :root {
    color-scheme: light dark;
    --page: #f5f6f8;
    --panel: #ffffff;
    --hover: #eceff4;
    --rule: #dde1e8;
    --text: #1b2130;
    --muted: #5b6478;
    --focus: #2158d6;
    --chosen: #e4ecfd;
    --warning: #8f5400;
    --error: #bb2230;
    --keyword: #8230b8;
    --string: #146c3a;
    --number: #a84a00;
    --lightness: 0.63;
    --chroma: 0.17;
    --mono: ui-monospace, "SF Mono", "Cascadia Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --page: #11141b;
      --panel: #191d27;
      --hover: #242a38;
      --rule: #2d3443;
      --text: #e4e8f1;
      --muted: #9aa4b9;
      --focus: #86adff;
      --chosen: #222f4d;
      --warning: #f0b454;
      --error: #ff8b92;
      --keyword: #cf9ff5;
      --string: #86d6a2;
      --number: #f5b078;
      --lightness: 0.72;
      --chroma: 0.15;
    }
  }
`;

const PAGE = css`
  * {
    box-sizing: border-box;
    margin: 0;
    min-width: 0;
  }
  body {
    display: grid;
    grid-template: auto minmax(0, 1fr) / 15rem minmax(0, 1fr) minmax(24rem, 42%);
    height: 100vh;
    background: var(--page);
    color: var(--text);
    font:
      0.875rem/1.45 system-ui,
      "Segoe UI",
      Roboto,
      sans-serif;
  }
  button,
  input {
    border: 0;
    padding: 0;
    background: none;
    color: inherit;
    font: inherit;
    text-align: left;
  }
  button {
    cursor: pointer;
  }
  ul {
    padding: 0;
    list-style: none;
  }
  code {
    font: 0.75rem/1.6 var(--mono);
  }
  :focus-visible {
    outline: 2px solid var(--focus);
    outline-offset: -2px;
  }
  header {
    grid-column: 1 / -1;
    display: flex;
    flex-wrap: wrap;
    gap: 0.25rem 1rem;
    align-items: baseline;
    padding: 0.75rem 1.25rem;
    border-bottom: 1px solid var(--rule);
    background: var(--panel);
  }
  h1 {
    font-size: 1.0625rem;
    font-weight: 400;
  }
  .status {
    margin-left: auto;
    color: var(--muted);
  }
  .fails {
    color: var(--error);
    font-weight: 600;
  }
  .sidebar,
  .map,
  .detail {
    padding: 1.25rem;
    overflow: auto;
  }
  .sidebar h2,
  .detail h3 {
    margin: 1.25rem 0 0.5rem;
    color: var(--muted);
    font-size: 0.75rem;
    font-weight: 600;
  }
  .name {
    flex: 1;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .total,
  .line {
    color: var(--muted);
    font-size: 0.75rem;
    font-weight: 400;
    font-variant-numeric: tabular-nums;
  }
  .empty {
    padding: 2rem 0;
    color: var(--muted);
    text-align: center;
  }
`;

const SIDEBAR = css`
  .sidebar {
    display: flex;
    flex-direction: column;
    border-right: 1px solid var(--rule);
    background: var(--panel);
  }
  .search {
    width: 100%;
    padding: 0.4rem 0.65rem;
    border: 1px solid var(--rule);
    border-radius: 6px;
    background: var(--page);
  }
  .search::placeholder {
    color: var(--muted);
  }
  .aspects {
    margin: 0 -0.5rem;
  }
  .aspect {
    display: flex;
    gap: 0.6rem;
    align-items: center;
    width: 100%;
    padding: 0.3rem 0.5rem;
    border-radius: 6px;
  }
  .aspect:hover,
  .mark:hover {
    background-color: var(--hover);
  }
  .aspect[aria-pressed="true"] {
    background: var(--chosen);
    font-weight: 600;
  }
  .swatch {
    flex: none;
    width: 0.8rem;
    height: 0.8rem;
    border-radius: 3px;
    background: var(--colour);
    forced-color-adjust: none;
  }
  .aspects:has([aria-pressed="true"]) [aria-pressed="false"] .swatch {
    background: none;
    box-shadow: inset 0 0 0 2px var(--colour);
  }
  .note {
    margin-bottom: 0.6rem;
    padding-left: 0.6rem;
    border-left: 2px solid var(--colour);
    font-size: 0.75rem;
    overflow-wrap: anywhere;
  }
  .note b {
    display: block;
    color: var(--colour);
  }
  .warning {
    --colour: var(--warning);
  }
  .error {
    --colour: var(--error);
  }
  .keys {
    margin-top: auto;
    padding-top: 1.5rem;
    color: var(--muted);
    font-size: 0.75rem;
    line-height: 2;
  }
  kbd {
    margin-right: 0.2rem;
    padding: 0.05rem 0.35rem;
    border: 1px solid var(--rule);
    border-radius: 4px;
    font: inherit;
  }
`;

const MAP = css`
  .folder {
    margin-bottom: 1.1rem;
  }
  .folder h2 {
    margin-bottom: 0.45rem;
    color: var(--muted);
    font: 600 0.75rem var(--mono);
    overflow-wrap: anywhere;
  }
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(11.5rem, 1fr));
    gap: 0.6rem;
    align-items: start;
  }
  .card {
    border: 1px solid var(--rule);
    border-radius: 8px;
    background: var(--panel);
    overflow: hidden;
  }
  .card h3 {
    display: flex;
    gap: 0.5rem;
    align-items: baseline;
    padding: 0.4rem 0.65rem;
    border-bottom: 1px solid var(--rule);
    font-size: 0.8125rem;
    font-weight: 600;
  }
  .marks {
    padding: 0.25rem;
  }
  .mark {
    display: flex;
    gap: 0.5rem;
    align-items: center;
    width: 100%;
    padding: 0.15rem 0.4rem;
    border-radius: 5px;
    font: 0.75rem/1.6 var(--mono);
    scroll-margin: 3rem;
  }
  .mark .line {
    flex: none;
    min-width: 2ch;
    text-align: right;
  }
  .map:not(.tiled) .mark::after {
    content: "";
    flex: none;
    width: min(var(--bands) * 0.7rem, 45%);
    height: 0.7rem;
    border-radius: 3px;
    background: var(--stripes);
    forced-color-adjust: none;
  }
  .mark[aria-current="true"] {
    background-color: var(--chosen);
    font-weight: 700;
  }
  .tiled .card {
    content-visibility: auto;
    contain-intrinsic-height: auto 6rem;
  }
  .tiled .wide {
    grid-column: 1 / -1;
  }
  .tiled .marks {
    display: flex;
    flex-wrap: wrap;
    gap: 3px;
    padding: 0.55rem 0.65rem;
  }
  .tiled .mark {
    width: 14px;
    height: 14px;
    padding: 0;
    border-radius: 3px;
    background: var(--stripes);
    forced-color-adjust: none;
  }
  .tiled .mark:is(:hover, [aria-current="true"]) {
    outline: 2px solid var(--text);
    outline-offset: 1px;
  }
  .tiled .mark:focus-visible {
    outline-color: var(--focus);
  }
  .idle {
    display: flex;
    flex-wrap: wrap;
    gap: 0.35rem;
  }
  .cards:not(:empty) + .idle:not(:empty) {
    margin-top: 0.5rem;
  }
  .idle li {
    padding: 0.1rem 0.5rem;
    border: 1px dashed var(--rule);
    border-radius: 6px;
    color: var(--muted);
    font-size: 0.75rem;
    overflow-wrap: anywhere;
  }
`;

const DETAIL = css`
  .detail {
    border-left: 1px solid var(--rule);
    background: var(--panel);
    overflow-wrap: anywhere;
  }
  .detail h2 {
    margin: 0.15rem 0;
    font-size: 1.125rem;
  }
  .place,
  .signature {
    color: var(--muted);
    font: 0.75rem/1.6 var(--mono);
  }
  .layer {
    padding-left: 0.55rem;
    border-left: 3px solid var(--colour);
  }
  .step {
    display: flex;
    flex-wrap: wrap;
    gap: 0 0.5rem;
    align-items: baseline;
    padding: 0.2rem 0;
  }
  .kind {
    padding: 0 0.4rem;
    border-radius: 4px;
    background: color-mix(in oklab, var(--colour) 22%, transparent);
    font-size: 0.75rem;
  }
  .advice {
    font-weight: 600;
  }
  .pointcut {
    flex: 1 1 4rem;
    overflow: hidden;
    color: var(--muted);
    text-align: right;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .condition {
    width: 100%;
    color: var(--warning);
  }
  .body {
    margin: 0.2rem 0;
    padding: 0.25rem 0.6rem;
    border: 1px solid var(--rule);
    border-radius: 6px;
    background: var(--page);
    color: var(--muted);
  }
  .source {
    padding: 0.5rem 0;
    border: 1px solid var(--rule);
    border-radius: 8px;
    background: var(--page);
    overflow-x: auto;
  }
  .source > div {
    width: max-content;
    min-width: 100%;
  }
  .row {
    display: flex;
    align-items: baseline;
    padding-right: 1rem;
    white-space: pre;
    tab-size: 4;
  }
  .row .line {
    flex: none;
    width: 3rem;
    padding-right: 0.9rem;
    font-family: var(--mono);
    text-align: right;
    user-select: none;
  }
  .own {
    background: var(--chosen);
  }
  .comment {
    color: var(--muted);
    font-style: italic;
  }
  .keyword {
    color: var(--keyword);
  }
  .string {
    color: var(--string);
  }
  .number,
  .decorator {
    color: var(--number);
  }
`;

const NARROW = css`
  @media (max-width: 60rem) {
    body {
      grid-template: auto auto minmax(0, 1fr) minmax(0, 1fr) / minmax(0, 1fr);
    }
    .sidebar {
      max-height: 25vh;
      border-right: 0;
      border-bottom: 1px solid var(--rule);
    }
    .aspects {
      display: flex;
      flex-wrap: wrap;
    }
    .aspect {
      width: auto;
    }
    .keys {
      display: none;
    }
    .detail {
      border-top: 1px solid var(--rule);
      border-left: 0;
    }
  }
`;

export const STYLE = [THEME, PAGE, SIDEBAR, MAP, DETAIL, NARROW].join("");
