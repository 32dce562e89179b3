package io.churnline.connector.schema;

import io.churnline.connector.spi.ColumnNames;
import io.churnline.connector.values.Texts;
import io.churnline.pipeline.spec.ColumnType;
import io.churnline.pipeline.spec.FormatSpec.TimeUnit;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * One column of a cleaned source.
 *
 * @param holdsCodes true when NA is a value here, as among country codes
 * @param dense true when nearly every record has a value, so that JSON without it lacks it
 * @param categories the spelling that each category takes, whatever its case in a file; null for a
 *     column that is not made of categories
 * @param origin the file that settled all this
 * @param unit {@code DAYS} for dates that count days since 1970; else null
 * @param answers the words for no and yes, such as n and y, of a column that is not boolean but
 *     holds nothing else; else null
 * @param zeroIsNobody true for the customers' ids if 0 stands for no customer; else null
 */
public record SourceColumn(
    String name,
    ColumnType type,
    boolean holdsCodes,
    boolean dense,
    List<Category> categories,
    Origin origin,
    TimeUnit unit,
    List<String> answers,
    Boolean zeroIsNobody)
    implements Serializable {

  public String key() {
    return ColumnNames.key(name);
  }

  /** Whether the text is one of its categories, in any spelling. */
  public boolean hasCategory(String text) {
    return categories != null
        && categories.stream().map(Category::checksum).anyMatch(Category.checksumOf(text)::equals);
  }

  /** The text as its category is spelt; as it is, if it is of none. */
  String spelt(String text) {
    if (categories != null && Spellings.mayBeCategory(text)) {
      String checksum = Category.checksumOf(text);
      for (Category category : categories) {
        if (checksum.equals(category.checksum())) {
          return category.respell(text);
        }
      }
    }
    return Texts.composed(text);
  }

  /** Equal for equal spellings, whenever and however often they were seen. */
  Set<String> shapes() {
    return categories == null
        ? Set.of()
        : categories.stream().map(c -> c.checksum() + " " + c.shape()).collect(Collectors.toSet());
  }

  SourceColumn with(List<Category> spelt) {
    return new SourceColumn(
        name, type, holdsCodes, dense, spelt, origin, unit, answers, zeroIsNobody);
  }
}
