// Starts each part of the page. They redraw in this order too.

import { setUpAssembly } from './assembly.js';
import { setUpChanges } from './changes.js';
import { setUpDiagnostics } from './diagnostics.js';
import { setUpHeading, setUpTopBar } from './heading.js';
import { setUpKeys } from './keys.js';
import { setUpPicture } from './picture.js';
import { setUpPipeline } from './pipeline.js';
import { setUpRounds } from './rounds.js';
import { setUpRun } from './run.js';
import { setUpSource } from './source.js';
import { keepPlaceInUrl } from './state.js';
import { setUpTrace } from './trace.js';
import { setUpViews } from './views.js';

setUpTopBar();
setUpPipeline();
setUpDiagnostics();
setUpSource();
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
