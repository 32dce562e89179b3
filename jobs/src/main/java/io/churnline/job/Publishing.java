package io.churnline.job;

/** What a run may do outside the lake. */
public enum Publishing {
  USUAL,
  /** It publishes nothing and picks nobody. */
  REHEARSAL,
  /** It also replaces a list that another lake has published. */
  TAKE_OVER
}
