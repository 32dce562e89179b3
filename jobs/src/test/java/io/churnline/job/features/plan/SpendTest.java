package io.churnline.job.features.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.churnline.pipeline.spec.FeaturesSpec;
import io.churnline.pipeline.spec.SettingException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpendTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Lineitem compare at price,Lineitem price  | Lineitem price
          cost_price,list_price,unit_price          | unit_price
          original_price,price,discounted_price     | discounted_price
          discount_price,shipping_price,UNITPRICE   | UNITPRICE
          price_after_discount,list_price           | price_after_discount
          line_price,total_price,price_eur          | price_eur
          list_price                                | list_price
          cost_price,total_price                    |
          """)
  void thePriceIsWhatOneUnitWasSoldFor(String columns, String price) {
    assertThat(spend(FeaturesSpec.AUTOMATIC, "qty," + columns).map(Spend::price))
        .isEqualTo(Optional.ofNullable(price));
  }

  @Test
  void theQuantityIsWhatWasBought() {
    assertThat(spend(FeaturesSpec.AUTOMATIC, "price,available_qty,qty_returned,quantity_ordered"))
        .contains(new Spend("quantity_ordered", "price"));
  }

  @Test
  void aPriceThatIsOftenBlankGivesWay() {
    Map<String, Long> filled = Map.of("qty", 100L, "price", 100L, "sale_price", 20L);
    assertThat(Spend.of(FeaturesSpec.AUTOMATIC, filled, List.of()))
        .contains(new Spend("qty", "price"));
  }

  @Test
  void theSettingsGoBeforeTheNames() {
    assertThat(spend(set("Preis", "menge"), "qty,price,Menge,Preis"))
        .contains(new Spend("Menge", "Preis"));
  }

  @Test
  void aPriceWithoutAQuantityIsRefused() {
    assertThatThrownBy(
            () -> Spend.checkSettings(set("Preis", null), List.of(List.of("Menge", "Preis"))))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining("features.quantity");
  }

  private static FeaturesSpec set(String price, String quantity) {
    return new FeaturesSpec(null, null, null, null, null, price, quantity);
  }

  private static Optional<Spend> spend(FeaturesSpec settings, String columns) {
    Map<String, Long> filled =
        Stream.of(columns.split(",")).collect(Collectors.toMap(name -> name, name -> 1L));
    return Spend.of(settings, filled, List.of());
  }
}
