// The globals that the libraries in driver/explorer/vendor define.

declare const dagre: typeof import('@dagrejs/dagre');
declare const Diff: typeof import('diff');
