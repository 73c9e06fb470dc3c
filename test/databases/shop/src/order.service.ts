import { Injectable } from "@nestjs/common";
import { InjectRepository } from "@nestjs/typeorm";
import { Cacheable, Logged, Retryable, Transactional } from "aspect-weaver/annotations";
import { Repository } from "typeorm";
import { type Draft, Order, Stock } from "./stock.js";

@Injectable()
@Logged({ records: "end" })
export class OrderService {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    private readonly stock: Stock,
  ) {}

  @Transactional()
  async place(draft: Draft) {
    const order = await this.orders.save(draft); // rolled back if the next line throws
    await this.stock.take(order);
    return order;
  }

  @Cacheable({ ttlMs: 60_000, unless: (result) => result === null })
  @Retryable({ attempts: 3 })
  async find(id: number) {
    return this.orders.findOneBy({ id });
  }
}
