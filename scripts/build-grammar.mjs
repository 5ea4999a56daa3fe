// Makes the parser of the query language from its grammar.
export {};
