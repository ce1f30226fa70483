name: product_rate
