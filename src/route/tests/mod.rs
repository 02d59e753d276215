mod choice;
mod random;
mod scenarios;
mod travel;
