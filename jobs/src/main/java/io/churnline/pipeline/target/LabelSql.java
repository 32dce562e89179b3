package io.churnline.pipeline.target;

/**
 * A condition or a number for each record of a log, from which labels are made.
 *
 * @param key that of its setting
 * @param source the log; null for the main source
 */
public record LabelSql(String key, String text, String source) {}
