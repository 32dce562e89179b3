package io.churnline.model.search;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Runs fits side by side. Unlike the common pool's, its threads inherit Spark's class loader. */
final class Workers implements AutoCloseable {
  // Each running fit holds its own encoded copy of the sample.
  private static final int MOST_THREADS = 4;

  private final ExecutorService pool =
      Executors.newFixedThreadPool(
          Math.min(MOST_THREADS, Runtime.getRuntime().availableProcessors()));

  <T> CompletableFuture<T> start(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, pool);
  }

  /** The results in the order given. A failure is thrown as it was in its thread. */
  static <T> List<T> await(List<CompletableFuture<T>> started) {
    try {
      return started.stream().map(CompletableFuture::join).toList();
    } catch (CompletionException e) {
      if (e.getCause() instanceof RuntimeException cause) {
        throw cause;
      }
      throw e;
    }
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
