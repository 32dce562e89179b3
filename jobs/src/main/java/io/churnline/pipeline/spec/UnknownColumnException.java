package io.churnline.pipeline.spec;

/** A setting names a column that the input does not have. */
public final class UnknownColumnException extends SettingException {
  private final String column;

  public UnknownColumnException(String key, String column, String hint) {
    super(key, "there is no column '" + column + "'. " + hint);
    this.column = column;
  }

  /** The same fault, for a column that the input has but never fills. */
  public SettingException withoutValues() {
    return new SettingException(
        key(),
        ("the column '%s' has no value in any record, so its type is unknown. If it will have some,"
                + " name its type in its source, as in types: {%1$s: number}")
            .formatted(column));
  }

  public String column() {
    return column;
  }
}
