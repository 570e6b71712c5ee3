// The final RISC-V assembly, which lights up with the source beside it.

import { listing, outcomes } from './data.js';
import { byId } from './dom.js';
import { Listing } from './listing.js';
import { state, watch } from './state.js';
import { currentPanel } from './views.js';

export function setUpAssembly() {
  const list = new Listing(byId('assembly-rows'));
  watch(['view', 'pass', 'procedure'], () => {
    if (currentPanel() !== 'assembly') return;
    const procedures = outcomes(state.pass, state.procedure);
    const listings = procedures.map((it) => listing(it.pictures.assembly ?? null));
    list.show(listings.flatMap((lines) => [...lines.map((line) => ({ line })), {}]));
    list.revealPin();
  });
}
