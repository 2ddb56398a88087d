//! The shop itself: its stock, its one cart, and the resolvers of `example/schema.graphql`.

use std::sync::{Mutex, MutexGuard, PoisonError};

use async_graphql::{Context, Enum, ID, InputObject, Object, Result, SimpleObject};

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum Category {
    Tea,
    Coffee,
    Equipment,
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
enum ProductOrder {
    Name,
    CheapestFirst,
}

#[derive(Clone, SimpleObject)]
struct Product {
    id: ID,
    name: String,
    description: String,
    category: Category,
    price_cents: u32,
    stock: u32,
    added_on: String,
    url: String,
    cursor: String,
    #[graphql(skip)]
    in_cart: u32,
}

#[derive(Default, InputObject)]
struct ProductFilter {
    text: Option<String>,
    category: Option<Category>,
    max_price_cents: Option<u32>,
    in_stock: Option<bool>,
}

#[derive(SimpleObject)]
struct Cart {
    lines: Vec<CartLine>,
    total_cents: u32,
}

#[derive(SimpleObject)]
struct CartLine {
    product: Product,
    quantity: u32,
}

pub struct Shop(Mutex<Vec<Product>>);

impl Shop {
    pub fn stocked() -> Self {
        let products = [
            ("sencha", "Sencha", "Steamed green tea, 100 g.", Category::Tea, 950, 20),
            ("assam", "Assam", "Malty black tea, 250 g.", Category::Tea, 1200, 12),
            ("oolong", "Roasted oolong", "Charcoal-roasted tea, 50 g.", Category::Tea, 1800, 0),
            ("espresso", "Espresso blend", "Dark whole beans, 500 g.", Category::Coffee, 1450, 30),
            ("filter", "Filter roast", "Light whole beans, 250 g.", Category::Coffee, 1100, 8),
            ("kettle", "Gooseneck kettle", "One litre, for tea and coffee.", Category::Equipment, 5900, 0),
            ("decaf", "Decaf", "Swiss water process, 250 g.", Category::Coffee, 1250, 14),
            ("cold-brew", "Cold brew blend", "Coarsely ground, 500 g.", Category::Coffee, 1350, 6),
            ("grinder", "Hand grinder", "Steel burrs, 30 settings.", Category::Equipment, 8900, 3),
            ("dripper", "Ceramic dripper", "For one to four cups.", Category::Equipment, 2400, 11),
            ("scale", "Pocket scale", "To a tenth of a gram.", Category::Equipment, 1900, 25),
            ("strainer", "Strainer", "Fine steel mesh.", Category::Equipment, 650, 40),
        ];
        let products =
            products.into_iter().zip(1..).map(|((id, name, description, category, price_cents, stock), month)| {
                Product {
                    added_on: format!("2026-{month:02}-{:02}", 2 * month + 3),
                    url: format!("https://shop.example.com/{id}"),
                    cursor: id.to_owned(),
                    id: id.into(),
                    name: name.to_owned(),
                    description: description.to_owned(),
                    category,
                    price_cents,
                    stock,
                    in_cart: 0,
                }
            });
        Self(Mutex::new(products.collect()))
    }
}

fn products<'a>(context: &Context<'a>) -> Result<MutexGuard<'a, Vec<Product>>> {
    Ok(context.data::<Shop>()?.0.lock().unwrap_or_else(PoisonError::into_inner))
}

fn find<'a>(products: &'a mut [Product], id: &ID) -> Result<&'a mut Product> {
    products
        .iter_mut()
        .find(|product| product.id == *id)
        .ok_or_else(|| format!("no product has the id {:?}", id.as_str()).into())
}

fn cart(products: &[Product]) -> Cart {
    let chosen = products.iter().filter(|product| product.in_cart > 0);
    Cart {
        total_cents: chosen.clone().map(|product| product.price_cents * product.in_cart).sum(),
        lines: chosen.map(|product| CartLine { product: product.clone(), quantity: product.in_cart }).collect(),
    }
}

pub struct Query;

#[Object]
impl Query {
    async fn products(
        &self,
        context: &Context<'_>,
        filter: Option<ProductFilter>,
        order: Option<ProductOrder>,
        limit: usize,
        after: Option<String>,
    ) -> Result<Vec<Product>> {
        let filter = filter.unwrap_or_default();
        let words = filter.text.unwrap_or_default().to_lowercase();
        let mut found = products(context)?.clone();
        found.retain(|product| {
            let text = format!("{} {}", product.name, product.description).to_lowercase();
            words.split_whitespace().all(|word| text.contains(word))
                && filter.category.is_none_or(|category| category == product.category)
                && filter.max_price_cents.is_none_or(|most| product.price_cents <= most)
                && (filter.in_stock != Some(true) || product.stock > 0)
        });
        found.sort_by_key(|product| {
            ((order == Some(ProductOrder::CheapestFirst)).then_some(product.price_cents), product.name.clone())
        });
        if let Some(after) = after {
            let seen = found.iter().position(|product| product.cursor == after).ok_or("no product has that cursor")?;
            found.drain(..=seen);
        }
        found.truncate(limit);
        Ok(found)
    }

    async fn product(&self, context: &Context<'_>, id: ID) -> Result<Option<Product>> {
        Ok(products(context)?.iter().find(|product| product.id == id).cloned())
    }

    async fn cart(&self, context: &Context<'_>) -> Result<Cart> {
        Ok(cart(&products(context)?))
    }
}

pub struct Mutation;

#[Object]
impl Mutation {
    async fn add_to_cart(
        &self,
        context: &Context<'_>,
        product_id: ID,
        #[graphql(validator(minimum = 1))] quantity: u32,
    ) -> Result<Cart> {
        let mut products = products(context)?;
        let product = find(&mut products, &product_id)?;
        product.stock = product
            .stock
            .checked_sub(quantity)
            .ok_or_else(|| format!("only {} of {} are in stock", product.stock, product.name))?;
        product.in_cart += quantity;
        Ok(cart(&products))
    }

    async fn remove_from_cart(&self, context: &Context<'_>, product_id: ID) -> Result<Cart> {
        let mut products = products(context)?;
        let product = find(&mut products, &product_id)?;
        product.stock += std::mem::take(&mut product.in_cart);
        Ok(cart(&products))
    }

    async fn restock(
        &self,
        context: &Context<'_>,
        product_id: ID,
        #[graphql(validator(maximum = 1000))] quantity: u32,
    ) -> Result<Product> {
        let mut products = products(context)?;
        let product = find(&mut products, &product_id)?;
        product.stock += quantity;
        Ok(product.clone())
    }
}
