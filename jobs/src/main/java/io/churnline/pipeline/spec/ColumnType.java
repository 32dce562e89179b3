package io.churnline.pipeline.spec;

/** The types of cleaned columns; in Java: String, Double, Long, Boolean and Instant. */
public enum ColumnType {
  TEXT,
  NUMBER,
  INTEGER,
  BOOLEAN,
  TIME
}
