// Bundles the scripts and styles of the report and the console.
export {};
