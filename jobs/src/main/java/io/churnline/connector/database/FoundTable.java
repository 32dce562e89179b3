package io.churnline.connector.database;

import io.churnline.connector.spi.FileLayout;
import io.churnline.connector.spi.TableRead;
import java.util.List;

/** A read of a table whose columns are known. */
interface FoundTable extends TableRead {
  TableShape shape();

  @Override
  default String name() {
    return shape().name();
  }

  @Override
  default FileLayout layout() {
    return shape().layout();
  }

  @Override
  default List<String> types() {
    return shape().columns().stream().map(TableColumn::type).toList();
  }

  @Override
  default List<String> key() {
    return TableShape.names(shape().key());
  }

  @Override
  default boolean keyIsEnforced() {
    return shape().keyIsEnforced();
  }
}
