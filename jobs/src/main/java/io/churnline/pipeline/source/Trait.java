package io.churnline.pipeline.source;

/** The rules in which sources differ. Each {@link SourceRole} says which of them hold for it. */
public enum Trait {
  /** Each day adds records of its own and restates none, so a thin or missing day is suspect. */
  FEED,
  /** A run waits for a delivery of its date. */
  DUE_DAILY,
  /** Records are summed over windows. Otherwise a customer's latest value holds. */
  ADDS_UP,
  /** Each record is one occurrence, so their number counts, and two equal ones may both be real. */
  COUNTED,
  /** It comes as exports of everybody, so one far smaller than the last is suspect. */
  EXPORTED_WHOLE,
  /** Each export stands alone, and is one slice of {@code clean}. Otherwise a slice is a day. */
  SNAPSHOTS,
  /** Each version of a row is a fact of its own day, which no later version replaces. */
  KEEPS_VERSIONS,
  /** Unless a key says otherwise, the customer's id tells its rows apart. */
  ROW_PER_CUSTOMER,
  /** One export may hold several rows with the same {@code key}, of which the last counts. */
  LAST_ROW_WINS,
  /** A row has dates of its own, so one export tells of all the days before it. */
  SPANS_DAYS,
  /** A customer has several rows in a day's export, of which one is current. */
  RIVAL_ROWS,
  /** Its columns show the day of the export, but for the dates and those under {@code fixed}. */
  HIDES_THE_PAST,
  /** Features are made from it, and it may be activity. */
  GIVES_FEATURES,
  /** Lists depend on it, so a run waits for it, and stops if it has collapsed. */
  SHAPES_LISTS,
  /** A row that is lost does harm, so none is rejected or dropped lightly. */
  MUST_LOSE_NO_ROW,
  /** Its files count at once, also on a run for a date before theirs. */
  READ_AHEAD
}
