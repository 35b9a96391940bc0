package dev.understudy.binding;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says what a handler object answers, where its names do not. On a method it names an RPC, such as
 * {@code HeroesService/FindOne}. On a class it names the one service to look names up in.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Rpc {
  /** The method or service, with as much of its full name as tells it from the others. */
  String value();
}
