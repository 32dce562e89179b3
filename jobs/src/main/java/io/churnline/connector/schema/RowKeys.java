package io.churnline.connector.schema;

import io.churnline.pipeline.source.SourceRole;
import io.churnline.pipeline.source.Trait;
import io.churnline.pipeline.spec.Settings;
import io.churnline.pipeline.spec.SourceSpec;
import java.util.List;
import java.util.Objects;

/** Which columns tell that two records of a source are versions of one row. */
public final class RowKeys {
  private RowKeys() {}

  /**
   * The columns that name a row whose later versions replace it; none if nothing does.
   *
   * @param changes whether the source has a change log among its files
   */
  public static List<String> of(SourceRole role, boolean changes) {
    SourceSpec source = role.spec();
    List<String> key = Objects.requireNonNullElse(source.key(), List.of());
    if (source.comparedAtIngest()
        || role.has(Trait.KEEPS_VERSIONS)
        || (role.has(Trait.LAST_ROW_WINS) && !changes)) {
      return List.of();
    }
    if (!key.isEmpty() || !changes) {
      return key;
    }
    boolean ofCustomers = role.has(Trait.ROW_PER_CUSTOMER) && source.id() != null;
    return source.duplicates().key().isEmpty() && ofCustomers
        ? List.of(source.id())
        : source.duplicates().key();
  }

  /**
   * For a source in which an update or delete has been met.
   *
   * @throws SettingException if nothing tells which row it is of
   */
  public static void require(String name, SourceRole role, String file) {
    Settings.check(
        role.has(Trait.KEEPS_VERSIONS) || !of(role, true).isEmpty(),
        "sources." + name + ".key",
        ("is needed, since %s is a change log: name the column by which an update or a delete"
                + " finds its row. If its Op means something else, set format.change_log: false")
            .formatted(file));
  }
}
