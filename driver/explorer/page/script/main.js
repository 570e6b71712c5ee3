// Starts the page that `plsc explore` writes.

import { load } from './data.js';
import { embedded } from './dom.js';
import { setUpPage } from './page.js';

await load(embedded('data'));
setUpPage({ isLive: false });
