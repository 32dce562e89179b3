package io.churnline.connector.file;

import io.churnline.pipeline.spec.SourceSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * A glob, split into the folder that is fixed and a pattern for the names below it.
 *
 * @param names matches a file, or a folder and all in it; its one group, if any, is the date
 * @param levels a pattern for each level of folders, as far as they are restricted
 */
record PathPattern(String root, Pattern names, List<Pattern> levels) {
  private static final String WILDCARDS = "*?[{";
  private static final String DATE = "\\d{4}-\\d{2}-\\d{2}";

  static PathPattern folder(String path) {
    return new PathPattern(path, Pattern.compile(".*", Pattern.DOTALL), List.of());
  }

  /** The path itself, or the folder above its first wildcard. */
  static String fixedPartOf(String path) {
    int wildcard = StringUtils.indexOfAny(path, WILDCARDS);
    return wildcard < 0 ? path : path.substring(0, path.lastIndexOf('/', wildcard) + 1);
  }

  /** Null when the path has no wildcard. */
  static PathPattern of(String path) {
    int wildcard = StringUtils.indexOfAny(path, WILDCARDS);
    if (wildcard < 0) {
      return null;
    }
    int slash = path.lastIndexOf('/', wildcard);
    String glob = StringUtils.stripEnd(path.substring(slash + 1), "/");
    List<Pattern> levels = new ArrayList<>();
    for (String level : glob.split("/", -1)) {
      if (level.contains("**")
          || StringUtils.countMatches(level, '{') != StringUtils.countMatches(level, '}')) {
        break;
      }
      levels.add(Pattern.compile(regex(level)));
    }
    String root = slash < 0 ? "." : fixedPartOf(path);
    return new PathPattern(root, Pattern.compile(regex(glob) + "(?:/.*)?"), levels);
  }

  boolean mayEnter(String folder, int depth) {
    return depth >= levels.size() || levels.get(depth).matcher(folder).matches();
  }

  private static String regex(String glob) {
    StringBuilder regex = new StringBuilder();
    boolean dated = false;
    int braces = 0;
    int at = 0;
    while (at < glob.length()) {
      char c = glob.charAt(at);
      int length = 1;
      if (glob.startsWith(SourceSpec.DATE_PLACEHOLDER, at)) {
        regex.append(dated ? "(?:\\1)" : "(" + DATE + ")");
        dated = true;
        length = SourceSpec.DATE_PLACEHOLDER.length();
      } else if (glob.startsWith("**", at)) {
        length = glob.startsWith("**/", at) ? 3 : 2;
        regex.append(length == 3 ? "(?:.*/)?" : ".*");
      } else if (c == '[' && glob.indexOf(']', at) > at + 1) {
        length = glob.indexOf(']', at) - at + 1;
        regex.append(glob.substring(at, at + length).replace("[!", "[^"));
      } else if (c == '{') {
        braces++;
        regex.append("(?:");
      } else if (c == '}' && braces > 0) {
        braces--;
        regex.append(')');
      } else if (c == ',' && braces > 0) {
        regex.append('|');
      } else if (c == '*' || c == '?') {
        regex.append(c == '*' ? "[^/]*" : "[^/]");
      } else {
        regex.append(c < 128 && !Character.isLetterOrDigit(c) ? "\\" : "").append(c);
      }
      at += length;
    }
    return regex.toString();
  }
}
