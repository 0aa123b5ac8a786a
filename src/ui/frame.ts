/** What the dashboard's page is sent each time that it asks. The markup is escaped already. */
export interface Frame {
  heading: string;
  panels: string[];
  /** Nothing will change any more. */
  isOver: boolean;
  /** Of a replay, in milliseconds. */
  length?: number;
}
