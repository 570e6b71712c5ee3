// Starts each part of the page. They redraw in this order too.

import { setUpAssembly } from './assembly.js';
import { setUpChanges } from './changes.js';
import { setUpDiagnostics } from './diagnostics.js';
import { setUpHeading, setUpTopBar } from './heading.js';
import { setUpKeys } from './keys.js';
import { setUpLecture } from './lecture.js';
import { setUpPicture } from './picture.js';
import { setUpPipeline } from './pipeline.js';
import { setUpRounds } from './rounds.js';
import { setUpRun } from './run.js';
import { setUpSource } from './source.js';
import { followUrl, keepPlaceInUrl } from './state.js';
import { setUpTrace } from './trace.js';
import { setUpViews } from './views.js';

/** @param {{ isLive: boolean }} kind A live page has an editor for its source pane. */
export function setUpPage({ isLive }) {
  followUrl();
  setUpLecture();
  setUpTopBar();
  setUpPipeline();
  setUpDiagnostics();
  if (!isLive) setUpSource();
  setUpHeading();
  setUpViews();
  setUpChanges();
  setUpTrace();
  setUpRounds();
  setUpPicture();
  setUpAssembly();
  setUpRun();
  setUpKeys();
  keepPlaceInUrl();
}
