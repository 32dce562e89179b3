package io.churnline.support;

/** What a job tells the person who runs it. Spark's own log goes elsewhere. */
public interface Console {
  /** A result, kept on the screen. */
  void say(String text);

  /** More about a result, for someone who has asked for it. */
  default void detail(String text) {}

  /** Something that the user should look at, though the job goes on. */
  void warn(String text);

  /** Names the long step that starts now. */
  void progress(String step);
}
