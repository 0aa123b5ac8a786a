export type { RecordFileOptions, RecordPaths } from './partitions.js';
export type { CsvFileOptions, CsvType } from './read-csv.js';
