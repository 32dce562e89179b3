package io.churnline.connector.spi;

/** When a source's deliveries are expected. */
public enum Due {
  /** It need only be there. */
  ONCE,
  EVERY_DAY,
  /** Every day, but a day may have no records at all. */
  UNLESS_QUIET
}
