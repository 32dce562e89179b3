package io.churnline.connector.spi;

/** A record as it came, with the line (or row) on which it starts, counted from 1. */
public record RawRecord(long line, String text) {}
