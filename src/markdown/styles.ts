import { css } from 'lit';

/** For the shadow root that holds the containers. Blocks have margins above only, as groups do not collapse them. */
export const markdownStyles: string = css`
  .md {
    overflow-wrap: break-word;
  }
  .md > div {
    contain: layout style;
  }
  .md :where(p, ul, ol, blockquote, hr, .md-code, .md-table) {
    margin: 0.75em 0 0;
  }
  .md :is(h1, h2, h3, h4, h5, h6) {
    margin: 1.25em 0 0;
    font-size: 1em;
    font-weight: 600;
    line-height: 1.3;
  }
  .md h3 {
    font-size: 1.1em;
  }
  .md h1 {
    font-size: 1.4em;
  }
  .md h2 {
    font-size: 1.25em;
  }
  .md strong {
    font-weight: 600;
  }
  .md :is(ul, ol) {
    padding: 0;
    padding-inline-start: 1.75em;
  }
  .md li + li,
  .md li > :is(ul, ol) {
    margin-top: 0.3em;
  }
  .md li::marker {
    color: var(--_muted);
  }
  .md > :first-child > :first-child,
  .md :is(li, blockquote) > :first-child,
  .md input + p,
  .md p.md-more {
    margin-top: 0 !important;
  }
  .md :is(li, blockquote) p {
    unicode-bidi: plaintext;
  }
  .md-raw {
    white-space: pre-wrap;
  }
  .md blockquote {
    padding-inline-start: 1em;
    border-inline-start: 3px solid var(--_border);
    color: var(--_muted);
  }
  .md hr {
    border: 0;
    border-top: 1px solid var(--_border);
    margin-block: 1.25em;
  }
  .md a {
    color: var(--_link);
    text-underline-offset: 0.15em;
  }
  .md img {
    max-width: 100%;
    border-radius: var(--_radius);
    vertical-align: middle;
  }
  .md code {
    font: 0.875em var(--_mono);
  }
  .md code[dir] {
    padding: 0.15em 0.35em;
    border-radius: 0.35em;
    background: var(--_surface);
  }
  .md button {
    font: inherit;
    color: inherit;
    background: none;
    border: 0;
    padding: 0.3em 0.6em;
    min-height: 24px;
    border-radius: 0.5em;
    cursor: pointer;
  }
  .md button:hover {
    color: var(--_text);
  }
  .md :focus-visible {
    outline: 2px solid var(--_link);
  }
  .md .md-image {
    max-width: 100%;
    text-align: start;
    font-size: 0.875em;
    color: var(--_muted);
    border: 1px dashed;
  }
  .md-code,
  .md-table {
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
  }
  .md-code {
    background: var(--_surface);
    color: var(--_text);
  }
  .md-code > div {
    display: flex;
    align-items: center;
    justify-content: space-between;
    padding: 0.3em;
    padding-inline-start: 1.1em;
    font-size: 0.8em;
    color: var(--_muted);
    border-bottom: 1px solid var(--_border);
    -webkit-user-select: none;
    user-select: none;
  }
  .md-code > div > span {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .md-code button {
    flex: none;
  }
  .md pre {
    margin: 0;
    padding: 0.75em 0.9em;
    font: inherit;
    border-radius: inherit;
    tab-size: 4;
  }
  .md pre,
  .md-table {
    overflow-x: auto;
    scrollbar-width: thin;
  }
  .md pre > code {
    display: block;
    width: max-content;
    line-height: 1.55;
  }
  .md code > span {
    display: block;
    contain: layout;
  }
  .md table {
    min-width: 100%;
    border-spacing: 0;
    font-size: 0.93em;
  }
  .md :is(th, td) {
    padding: 0.5em 0.85em;
    min-width: 4em;
    text-align: start;
    vertical-align: top;
    /* Chinese and Japanese could otherwise break after every character. */
    word-break: keep-all;
  }
  .md tr > .md-phrase {
    min-width: 11em;
    word-break: normal;
  }
  .md th {
    font-weight: 600;
  }
  .md thead {
    background: var(--_surface);
  }
  .md tbody td {
    border-top: 1px solid var(--_border);
  }
  .md tr > .md-center {
    text-align: center;
  }
  .md tr > .md-right {
    text-align: end;
  }
  .md-kwd,
  .md-deleted,
  .md-err {
    color: light-dark(#b4233c, #ff8f9c);
  }
  .md-str,
  .md-insert {
    color: light-dark(#176b36, #86d99b);
  }
  .md-num,
  .md-bool,
  .md-var {
    color: light-dark(#0b5cad, #82bfff);
  }
  .md-func,
  .md-section {
    color: light-dark(#7137c8, #cfaaff);
  }
  .md-class,
  .md-type {
    color: light-dark(#914a00, #f5b871);
  }
  .md-cmnt {
    color: light-dark(#62626c, #a3a3ae);
  }
`.cssText;
