package io.churnline.lake.table;

import java.io.Serializable;

/**
 * One Parquet file of a table.
 *
 * @param path relative to the table, as a URI path
 */
public record DataFile(String path, long size, long rows) implements Serializable {}
